// With 32 bits of entropy the kernel puts things anywhere in these ranges. Each is free, and usable.
// expect: clean
#define _GNU_SOURCE
#include "use.h"

#include <errno.h>
#include <stdint.h>
#include <stdlib.h>
#include <sys/mman.h>

#ifdef __MSAFE__
#include "../../../runtime/abi.h"
#endif

#define ENTROPY (1UL << (32 + 12))
#define TOP (1UL << 47)
#define SLACK (1UL << 40) /* for what the program maps, and for its break */
#define EXECUTABLES (TOP / 3 * 2)
#define LIBRARIES_WITH_UNLIMITED_STACK (TOP / 6)

static void try_range(uintptr_t low, uintptr_t high) {
#ifdef __MSAFE__
    assert(high <= MSAFE_TABLES_BEGIN || low >= MSAFE_POOL_END);
#endif
    for (uintptr_t at = low; at < high; at += (high - low) / 16) {
        char *page = mmap((void *)(at & -4096UL), 4096, PROT_READ | PROT_WRITE,
                          MAP_PRIVATE | MAP_ANONYMOUS | MAP_FIXED_NOREPLACE, -1, 0);
        if (page == MAP_FAILED)
            assert(errno == EEXIST); /* by this very program */
        else
            fill(page, 4096, 1);
    }
}

int main(void) {
    try_range(EXECUTABLES, EXECUTABLES + ENTROPY + SLACK);
    try_range(TOP - ENTROPY - SLACK, TOP - (1 << 20));
    try_range(LIBRARIES_WITH_UNLIMITED_STACK - ENTROPY - SLACK, LIBRARIES_WITH_UNLIMITED_STACK);
    use_locals(2);
    free(malloc(1));
}
