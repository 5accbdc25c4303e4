/* runtime/libc/input.c: a call whose limit fits its buffer goes straight through; any other writes to
 * scratch. */
#include "runtime/libc/input.h"

#include "runtime/libc/scratch.h"

#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <sys/socket.h>

/* Whether the call can go ahead as it is. A fortified function aborts on a limit above its capacity, whatever
 * the data, so that limit is reported first. */
static bool needs_no_scratch(const Call *call, Buffer to, size_t limit, size_t unit) {
    size_t size = saturated_product(limit, unit);
    if (fits(to, size)) return true;
    if (limit <= capacity_of(call)) return false;
    require(call, to, size, MSAFE_WRITE);
    return true;
}

/* Points the call's first access at scratch, which it returns. */
static char *divert(Call *call) {
    Access access = call->row->access[0];
    char *scratch = scratch_take();
    call->argument[access.pointer] = (Word)scratch;
    if (access.length == LENGTH_AT_MOST)
        call->argument[access.count] = smaller(call->argument[access.count], SCRATCH_BYTES / access.unit);
    return scratch;
}

static void finish(const Call *call, Buffer to, char *scratch, size_t size) {
    scratch_deliver(call, to, scratch, size);
    scratch_return(scratch, size);
}

Word receive(Call *call) {
    Access access = call->row->access[0];
    Buffer to = buffer_of(call, access);
    size_t limit = limit_of(call, access);
    bool refused = limit > SSIZE_MAX;
    if (refused || needs_no_scratch(call, to, limit, access.unit)) return forward(call);
    char *scratch = divert(call);
    ssize_t count = (ssize_t)forward(call);
    finish(call, to, scratch, count < 0 ? 0 : smaller((size_t)count, limit) * access.unit);
    return (Word)count;
}

Word receive_from(Call *call) {
    Buffer sender = buffer_of(call, call->row->access[1]);
    const socklen_t *size = (const socklen_t *)call->argument[call->row->access[2].pointer];
    if (!size || fits(sender, *size)) return receive(call);
    struct sockaddr_storage address;
    size_t limit = smaller(*size, sizeof address);
    Call diverted = *call;
    diverted.argument[call->row->access[1].pointer] = (Word)&address;
    ssize_t count = (ssize_t)receive(&diverted);
    if (count >= 0) scratch_deliver(call, sender, (const char *)&address, smaller(*size, limit));
    return (Word)count;
}

/* Some socket options read the buffer first, so scratch starts as its copy. */
Word fill_sized(Call *call) {
    Buffer to = buffer_of(call, call->row->access[0]);
    const socklen_t *size = (const socklen_t *)call->argument[call->row->access[1].pointer];
    if (!size || fits(to, *size)) return forward(call);
    size_t limit = *size;
    char *scratch = memcpy(divert(call), to.start, to.room);
    ssize_t result = (ssize_t)forward(call);
    finish(call, to, scratch, result < 0 ? 0 : smaller(*size, limit));
    return (Word)result;
}

/* Reads bytes, not items, since the result would not count a partial item, which is stored too. */
Word read_items(Call *call) {
    Access access = call->row->access[0];
    Buffer to = buffer_of(call, access);
    size_t limit = items_size(call, access);
    if (needs_no_scratch(call, to, limit, 1)) return forward(call);
    size_t item_size = call->argument[access.factor];
    char *scratch = divert(call);
    call->argument[access.factor] = 1;
    call->argument[access.count] = smaller(limit, SCRATCH_BYTES);
    size_t size = forward(call);
    finish(call, to, scratch, size);
    return size / item_size;
}

static Word write_text_through_scratch(Call *call, Buffer to, size_t limit) {
    size_t unit = call->row->access[0].unit;
    char *scratch = divert(call);
    scratch_paint(scratch, to.room);
    Word result = forward(call);
    finish(call, to, scratch,
           scratch_written(scratch, to.room, smaller(limit, SCRATCH_BYTES / unit) * unit, unit));
    return result == (Word)scratch ? (Word)to.start : result;
}

static Word write_text_up_to(Call *call, size_t limit) {
    Access access = call->row->access[0];
    Buffer to = buffer_of(call, access);
    if (needs_no_scratch(call, to, limit, access.unit)) return forward(call);
    return write_text_through_scratch(call, to, limit);
}

Word write_text(Call *call) {
    return write_text_up_to(call, limit_of(call, call->row->access[0]));
}

Word resolve_path(Call *call) {
    return write_text_up_to(call, PATH_MAX);
}

Word write_date(Call *call) {
    return write_text_up_to(call, sizeof "Thu Jan  1 00:00:00 1970\n");
}

/* The fortified fgets is the exception: it aborts only on a line that is too long. */
Word read_line(Call *call) {
    Access access = call->row->access[0];
    Buffer to = buffer_of(call, access);
    int limit = (int)limit_of(call, access);
    if (limit <= 0 || fits(to, (size_t)limit * access.unit)) return forward(call);
    if (call->row->capacity) call->argument[call->row->capacity] = (Word)limit;
    return write_text_through_scratch(call, to, (size_t)limit);
}

/* gets, made of the fgets that its row names. */
Word read_standard_line(Call *call) {
    Buffer to = buffer_of(call, call->row->access[0]);
    char *scratch = divert(call);
    call->argument[1] = INT_MAX;
    call->argument[2] = (Word)stdin;
    scratch_paint(scratch, to.room);
    bool got_line = forward(call);
    size_t size = got_line ? scratch_written(scratch, to.room, INT_MAX, 1) : 0;
    if (size > 1 && scratch[size - 2] == '\n') scratch[--size - 1] = '\0';
    finish(call, to, scratch, size);
    return got_line ? (Word)to.start : 0;
}

/* getline trusts the capacity that it is told, and only its result shows whether it kept the block. */
Word grow_line(const Call *call) {
    Access access = call->row->access[0];
    char *const *line = (char *const *)call->argument[access.pointer];
    const size_t *capacity = (const size_t *)call->argument[call->row->access[1].pointer];
    require_for(call, access, sizeof *line);
    if (!line || !capacity || !*line) return forward(call);
    Buffer block = buffer_at(NULL, *line);
    size_t claimed = *capacity;
    ssize_t length = (ssize_t)forward(call);
    if (length >= 0 && (size_t)length < claimed) require(call, block, (size_t)length + 1, MSAFE_WRITE);
    return (Word)length;
}
