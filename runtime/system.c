/* runtime/system.c: memory for the runtime's own use. */
#include "runtime/system.h"

#include "runtime/report/report.h"

#include <errno.h>
#include <sys/mman.h>

#define LAZY_MAPPING (MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE)

void *system_map(size_t size) {
    long memory = SYSTEM_CALL(SYS_mmap, 0, size, PROT_READ | PROT_WRITE, LAZY_MAPPING, -1);
    if (memory < 0)
        runtime_fail("out of memory: cannot map %zu bytes for its own use (error %d)", size, (int)-memory);
    return (void *)memory;
}

void system_unmap(void *memory, size_t size) {
    SYSTEM_CALL(SYS_munmap, memory, size);
}

int system_map_at(uintptr_t address, size_t size) {
    long memory =
        SYSTEM_CALL(SYS_mmap, address, size, PROT_READ | PROT_WRITE, LAZY_MAPPING | MAP_FIXED_NOREPLACE, -1);
    if (memory < 0) return (int)-memory;
    if ((uintptr_t)memory == address) return 0;
    system_unmap((void *)memory, size); /* a kernel before 4.17 takes the address as a hint */
    return EEXIST;
}

/* The kernel reads the signal set before it finds that the operation makes no sense. */
bool system_can_read(uintptr_t address) {
    return address && SYSTEM_CALL(SYS_rt_sigprocmask, -1, address, 0, sizeof(uint64_t)) != -EFAULT;
}
