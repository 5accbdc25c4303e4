// expect: heap-buffer-overflow
// twin: -DLAST=1
// A buffer that creeps up is seldom copied, and keeps its contents and exact bounds, also on the way down.
#include "churn.h"

#ifndef LAST
#define LAST 0
#endif

int main(void) {
    unsigned char *bytes = NULL;
    size_t size = 0, copied = 0;
    while (size < 24 * MB) {
        size_t grown = size + 1021;
        uintptr_t before = (uintptr_t)bytes;
        bytes = opaque(realloc(bytes, grown));
        if ((uintptr_t)bytes != before) copied += size;
        for (; size < grown; size++) bytes[size] = size % 251;
    }
    assert(copied < 8 * size);
    while (size > 100 * KB) {
        size -= size / 20;
        bytes = opaque(realloc(bytes, size));
        unsigned char *middle = opaque(bytes + size / 2);
        assert(middle[size - 1 - size / 2] == (size - 1) % 251 && middle[-(long)(size / 2)] == 0);
    }
    for (size_t i = 0; i < size; i++) assert(bytes[i] == i % 251);
    ((volatile unsigned char *)bytes)[size - LAST] = 0; // FAULT
}
