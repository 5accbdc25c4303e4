/* runtime/heap/tuning.c: glibc's controls and statistics, which have nothing to act on here. They exist
 * because a static link would otherwise take them from glibc, and its whole allocator with them. */
#include "runtime/base/replaceable.h"

#include <malloc.h>

REPLACEABLE int mallopt(int parameter, int value) {
    (void)parameter, (void)value;
    return 1;
}

REPLACEABLE int malloc_trim(size_t padding) {
    (void)padding;
    return 0;
}

REPLACEABLE struct mallinfo mallinfo(void) {
    return (struct mallinfo){0};
}

REPLACEABLE struct mallinfo2 mallinfo2(void) {
    return (struct mallinfo2){0};
}

REPLACEABLE void malloc_stats(void) {}

REPLACEABLE int malloc_info(int options, FILE *stream) {
    (void)options, (void)stream;
    return 0;
}
