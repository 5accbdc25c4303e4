// expect: heap-use-after-free
// report: 6291456-byte block
// twin: -DUSED=bytes
// A doubling buffer moves each time, with its contents, so a pointer from before is stale.
#include "churn.h"

#ifndef USED
#define USED stale
#endif

int main(void) {
    size_t size = 6 * MB;
    char *bytes = memset(malloc(size), 7, size);
    char *volatile stale = bytes;
    for (; size < 48 * MB; size *= 2) {
        bytes = opaque(realloc(bytes, 2 * size));
        assert(bytes[0] == 7 && !memcmp(bytes, bytes + 1, size - 1));
        memset(bytes + size, 7, size);
    }
    return USED[3 * MB] - 7; // FAULT
}
