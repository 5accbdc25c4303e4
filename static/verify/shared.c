/* static/verify/shared.c: one mapping, which starts with the count of the bytes that are taken. */
#include "static/verify/shared.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

#define SHARED_BYTES (1UL << 30)

static size_t *taken;

void *shared_copy(const void *bytes, size_t size) {
    const size_t alignment = _Alignof(max_align_t);
    if (!taken)
        taken = mmap(NULL, SHARED_BYTES, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS | MAP_NORESERVE,
                     -1, 0);
    if (taken == MAP_FAILED || size + 2 * alignment > SHARED_BYTES - *taken) {
        (void)fputs("msafe: error: no memory is left for the results\n", stderr);
        abort();
    }
    char *copy = (char *)taken + alignment + *taken;
    *taken += (size + alignment - 1) / alignment * alignment;
    return size ? memcpy(copy, bytes, size) : copy;
}

const char *shared_text(const char *text) {
    return shared_copy(text, strlen(text) + 1);
}
