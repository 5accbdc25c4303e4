/* runtime/heap/leak/sort.c: heapsort. */
#include "runtime/heap/leak/sort.h"

static void exchange(char *item, char *other, size_t size) {
    for (size_t i = 0; i < size; i++) {
        char byte = item[i];
        item[i] = other[i];
        other[i] = byte;
    }
}

static void sink(char *items, size_t at, size_t count, size_t size, Precedes *precedes) {
    for (size_t child; (child = 2 * at + 1) < count; at = child) {
        if (child + 1 < count && precedes(items + child * size, items + (child + 1) * size)) child++;
        if (!precedes(items + at * size, items + child * size)) return;
        exchange(items + at * size, items + child * size, size);
    }
}

void sort(void *items, size_t count, size_t size, Precedes *precedes) {
    for (size_t at = count / 2; at-- > 0;) sink(items, at, count, size, precedes);
    while (count-- > 1) {
        exchange(items, (char *)items + count * size, size);
        sink(items, 0, count, size, precedes);
    }
}
