/* runtime/libc/vectors.c: what is sent is checked whole before the call; what is received is checked after
 * it, as far as the result says that it went. */
#include "runtime/libc/vectors.h"

#include <limits.h>
#include <sys/socket.h>
#include <sys/uio.h>

typedef struct {
    const struct iovec *items;
    size_t count;
} VectorList;

/* Empty if it cannot be walked: the kernel will refuse it, or it has been reported. */
static VectorList require_list(const Call *call, Buffer list, size_t count) {
    bool usable =
        list.start && count <= IOV_MAX && require(call, list, count * sizeof(struct iovec), MSAFE_READ);
    return (VectorList){(const struct iovec *)list.start, usable ? count : 0};
}

static void require_part(const Call *call, const void *start, size_t size, MsafeUse use) {
    if (start) require(call, buffer_at(NULL, start), size, use);
}

static void require_parts(const Call *call, VectorList list, size_t total, MsafeUse use) {
    for (size_t i = 0; i < list.count; i++) {
        size_t size = smaller(list.items[i].iov_len, total);
        require_part(call, list.items[i].iov_base, size, use);
        total -= size;
    }
}

static VectorList list_argument(const Call *call) {
    Access access = call->row->access[0];
    return require_list(call, buffer_of(call, access), call->argument[access.count]);
}

static ssize_t scatter(const Call *call, VectorList list) {
    ssize_t total = (ssize_t)forward(call);
    if (total > 0) require_parts(call, list, (size_t)total, MSAFE_WRITE);
    return total;
}

Word read_vectors(const Call *call) {
    return (Word)scatter(call, list_argument(call));
}

Word write_vectors(const Call *call) {
    require_parts(call, list_argument(call), NO_LIMIT, MSAFE_READ);
    return forward(call);
}

/* Null if it cannot be read. */
static const struct msghdr *message_argument(const Call *call) {
    Access access = call->row->access[0];
    return require_for(call, access, access.unit) ? (const struct msghdr *)call->argument[access.pointer]
                                                  : NULL;
}

static VectorList list_of_message(const Call *call, const struct msghdr *message) {
    return require_list(call, buffer_at(NULL, message->msg_iov), message->msg_iovlen);
}

Word receive_message(const Call *call) {
    const struct msghdr *message = message_argument(call);
    if (!message) return forward(call);
    size_t name_limit = message->msg_namelen;
    ssize_t total = scatter(call, list_of_message(call, message));
    if (total < 0) return (Word)total;
    require_part(call, message->msg_name, smaller(message->msg_namelen, name_limit), MSAFE_WRITE);
    require_part(call, message->msg_control, message->msg_controllen, MSAFE_WRITE);
    return (Word)total;
}

Word send_message(const Call *call) {
    const struct msghdr *message = message_argument(call);
    if (!message) return forward(call);
    require_parts(call, list_of_message(call, message), NO_LIMIT, MSAFE_READ);
    require_part(call, message->msg_name, message->msg_namelen, MSAFE_READ);
    require_part(call, message->msg_control, message->msg_controllen, MSAFE_READ);
    return forward(call);
}
