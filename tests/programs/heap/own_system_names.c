// expect: clean
// The allocator takes none of a program's functions or settings for the system's or jemalloc's.
#include "churn.h"

const char *malloc_conf = "stats_print:true,abort_conf:true,no_such_option:1";

#define OWN(name)                        \
    int own_##name(void) __asm__(#name); \
    int own_##name(void) {               \
        abort();                         \
    }
OWN(mmap)
OWN(madvise)
OWN(sbrk)
OWN(readlink)
OWN(mallocx)
OWN(mallctl)

int main(void) {
    churn(24, 4 * MB);
    churn(5 * MB, 50 * MB);
}
