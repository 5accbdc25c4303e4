/* runtime/heap/jemalloc_imports.c: the system as the private jemalloc sees it. Its mappings come from the
 * area, it finds no configuration of the user's, and a program's own `mmap`, `open` or `log` is never
 * mistaken for libc's. CMakeLists.txt lists the functions that it still takes from libc. */
#include "runtime/base/message.h"
#include "runtime/base/system.h"
#include "runtime/heap/area.h"
#include "runtime/heap/backing.h"

#include <sys/mman.h>
#include <time.h>
#include <unistd.h>

/* jemalloc asks for ever larger mappings, from 2 MiB up; at this size an arena already has 7.5 MiB. */
#define HUGE_PAGE_MAPPING (7UL << 19)

void *msafe_je_mmap(void *address, size_t size, int protection, int flags, int file, off_t offset) {
    (void)flags, (void)file, (void)offset;
    if (address) { /* it commits or decommits pages that it has */
        bool done = protection != PROT_NONE || area_discard((uintptr_t)address, size);
        return done ? address : MAP_FAILED;
    }
    bool is_dense = backing_in_use == BACKING_SLABS && size >= HUGE_PAGE_MAPPING;
    uintptr_t base = area_grow(size, is_dense                          ? AREA_DENSE
                                     : backing_in_use == BACKING_LARGE ? AREA_SPARSE
                                                                       : AREA_PLAIN);
    return base ? (void *)base : MAP_FAILED;
}

int msafe_je_munmap(void *address, size_t size) {
    area_discard((uintptr_t)address, size);
    return 0;
}

/* jemalloc purges only memory that no block occupies, so its dead shadow can go with it. */
int msafe_je_madvise(void *address, size_t size, int advice) {
    if (advice == MADV_DONTNEED) shadow_discard((uintptr_t)address, (uintptr_t)address + size);
    return SYSTEM_CALL(SYS_madvise, address, size, advice) < 0 ? -1 : 0;
}

int msafe_je_clock_gettime(clockid_t clock, struct timespec *time) {
    return SYSTEM_CALL(SYS_clock_gettime, clock, time) < 0 ? -1 : 0;
}

long msafe_je_sysconf(int name) {
    return name == _SC_PAGESIZE ? (long)PAGE_BYTES : -1;
}

static long refuse(void) {
    return -1;
}

static void *find_nothing(void) {
    return NULL;
}

static void fail_unconfigured(void) {
    runtime_fail("jemalloc used a feature that is configured off");
}

long msafe_je_readlink(void) __attribute__((alias("refuse")));
long msafe_je_sbrk(void) __attribute__((alias("refuse")));
void *msafe_je_secure_getenv(void) __attribute__((alias("find_nothing")));

/* What profiling, statistics, guard pages and background threads would need. */
#define UNCONFIGURED(name) void msafe_je_##name(void) __attribute__((alias("fail_unconfigured")))
UNCONFIGURED(_Unwind_Backtrace);
UNCONFIGURED(_Unwind_GetIP);
UNCONFIGURED(_exit);
UNCONFIGURED(atexit);
UNCONFIGURED(close);
UNCONFIGURED(creat);
UNCONFIGURED(dlsym);
UNCONFIGURED(exp);
UNCONFIGURED(getpid);
UNCONFIGURED(gettimeofday);
UNCONFIGURED(log);
UNCONFIGURED(mprotect);
UNCONFIGURED(open);
UNCONFIGURED(pthread_cond_signal);
UNCONFIGURED(pthread_cond_timedwait);
UNCONFIGURED(pthread_cond_wait);
UNCONFIGURED(pthread_create);
UNCONFIGURED(pthread_getname_np);
UNCONFIGURED(pthread_join);
UNCONFIGURED(pthread_setname_np);
UNCONFIGURED(pthread_sigmask);
UNCONFIGURED(round);
UNCONFIGURED(sched_setaffinity);
UNCONFIGURED(sigfillset);
