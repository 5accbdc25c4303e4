/* runtime/base/system.c: maps memory, and names the limit that is in the way when it cannot. */
#include "runtime/base/system.h"

#include "runtime/base/message.h"

#include <errno.h>
#include <fcntl.h>
#include <stdatomic.h>
#include <sys/mman.h>
#include <sys/resource.h>

#define LAZY_MAPPING (MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE)

static bool overcommit_is_strict(void) {
    char mode = 0;
    long file = SYSTEM_CALL(SYS_open, "/proc/sys/vm/overcommit_memory", O_RDONLY | O_CLOEXEC);
    if (file < 0) return false;
    SYSTEM_CALL(SYS_read, file, &mode, 1);
    SYSTEM_CALL(SYS_close, file);
    return mode == '2';
}

static bool is_limited(int resource) {
    struct rlimit limit = {RLIM_INFINITY, RLIM_INFINITY};
    SYSTEM_CALL(SYS_getrlimit, resource, &limit);
    return limit.rlim_cur != RLIM_INFINITY;
}

const char *system_limit_or(const char *otherwise) {
    if (is_limited(RLIMIT_AS))
        return "the address-space limit is in the way; run under `ulimit -v unlimited`";
    if (is_limited(RLIMIT_DATA)) return "the data-size limit is in the way; run under `ulimit -d unlimited`";
    if (overcommit_is_strict()) return "strict overcommit is in the way; set `sysctl vm.overcommit_memory=0`";
    return otherwise;
}

/* Goes round the middle half of the range, with gaps that keep mappings apart. If a place is still taken, the
 * kernel picks one. */
static uintptr_t next_place(size_t size) {
    static atomic_size_t used;
    size_t offset = atomic_fetch_add(&used, align_up(size, PAGE_BYTES) + PAGE_BYTES);
    return OWN_MEMORY_BASE + (OWN_MEMORY_END - OWN_MEMORY_BASE) / 4 +
           offset % ((OWN_MEMORY_END - OWN_MEMORY_BASE) / 2);
}

void *system_map(size_t size) {
    long memory = SYSTEM_CALL(SYS_mmap, next_place(size), size, PROT_READ | PROT_WRITE, LAZY_MAPPING, -1);
    if (memory < 0)
        runtime_fail("cannot map %zu bytes for its own use: %s", size, system_limit_or("out of memory"));
    return (void *)memory;
}

void system_unmap(void *memory, size_t size) {
    SYSTEM_CALL(SYS_munmap, memory, size);
}

int system_try_map_at(uintptr_t address, size_t size) {
    long memory =
        SYSTEM_CALL(SYS_mmap, address, size, PROT_READ | PROT_WRITE, LAZY_MAPPING | MAP_FIXED_NOREPLACE, -1);
    if (memory < 0) return (int)-memory;
    if ((uintptr_t)memory == address) return 0;
    system_unmap((void *)memory, size); /* a kernel before 4.17 takes the address as a hint */
    return EEXIST;
}

/* The shadow counts against a limit that the program sets later, so it runs out far sooner than expected. */
int system_map_at(uintptr_t address, size_t size) {
    static atomic_bool explained;
    int error = system_try_map_at(address, size);
    const char *limit = error == ENOMEM && !explained ? system_limit_or(NULL) : NULL;
    if (limit && !atomic_exchange(&explained, true))
        runtime_warn("cannot map %zu more bytes for the program: %s", size, limit);
    return error;
}

/* The kernel reads the signal set before it finds that the operation makes no sense. */
bool system_can_read(uintptr_t address) {
    return address && SYSTEM_CALL(SYS_rt_sigprocmask, -1, address, 0, sizeof(uint64_t)) != -EFAULT;
}
