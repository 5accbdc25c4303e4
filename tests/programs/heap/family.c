// expect: clean
// twin: -static
// Every allocation function behaves as glibc's does, at ordinary sizes and at absurd ones.
#define _GNU_SOURCE
#include "churn.h"
#include <errno.h>
#include <malloc.h>

static void check(char *block, size_t size, size_t alignment) {
    block = opaque(block);
    assert(block && (uintptr_t)block % alignment == 0);
#ifdef __MSAFE__
    assert(malloc_usable_size(block) == size);
#endif
    memset(block, 0xa5, size);
    free(opaque(block));
}

static void check_refused(void *block) {
    assert(!opaque(block) && errno == ENOMEM);
    errno = 0;
}

static void check_sizes(void) {
    for (size_t size = 0; size < 20 * MB; size += 1 + (size < 17 * KB ? 0 : size / 3)) {
        check(malloc(size), size, 16);
        char *zeros = opaque(calloc(size, 1));
        assert(!size || (!zeros[0] && !memcmp(zeros, zeros + 1, size - 1)));
        check(zeros, size, 16);
    }
}

static void check_alignments(void) {
    for (size_t alignment = 8; alignment <= 4 * MB; alignment *= 2)
        for (size_t size = 0; size < 40 * KB; size = size * 2 + 3) {
            void *block;
            assert(posix_memalign(&block, alignment, size) == 0);
            check(block, size, alignment);
            check(memalign(alignment, size), size, alignment);
            check(aligned_alloc(alignment, alignment), alignment, alignment);
        }
    check(valloc(10), 10, 4096);
    check(pvalloc(10), 4096, 4096);
    void *untouched = NULL;
    assert(posix_memalign(&untouched, 24, 1) == EINVAL && !opaque(untouched));
}

static void check_failures(void) {
    char *kept = strcpy(malloc(5), "kept");
    for (volatile size_t size = SIZE_MAX; size > 1UL << 47; size /= 2) {
        check_refused(malloc(size));
        check_refused(calloc(size, size));
        check_refused(pvalloc(size));
        check_refused(realloc(opaque(kept), size));
        check_refused(reallocarray(opaque(kept), size, size));
    }
    puts(kept);
    assert(!opaque(realloc(kept, 0)));
}

int main(void) {
    check_sizes();
    check_alignments();
    check_failures();
    errno = EDOM;
    churn(100, 8 * MB);
    assert(errno == EDOM);
    mallopt(M_TRIM_THRESHOLD, MB);
    malloc_trim(0);
    mallinfo2();
}
