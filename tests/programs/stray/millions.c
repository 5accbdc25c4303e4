// expect: clean
// Millions of different strays land in a live neighbour, and the process does not grow with them.
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>

enum { SIZE = 1 << 22, SLOTS = 1 << 12 };

static char *slots[SLOTS];

__attribute__((noinline)) void place(char **slot, char *base, long n) { *slot = base + n; }

static long peak_kilobytes(void) {
    struct rusage usage;
    getrusage(RUSAGE_SELF, &usage);
    return usage.ru_maxrss;
}

int main(void) {
    char *a = calloc(64, 1), *b = calloc(SIZE, 1);
    long step = (long)((uintptr_t)b - (uintptr_t)a), sum = 0, before = peak_kilobytes();
    a[5] = 1;
    for (long i = 0; i < SIZE / 2; i++) {
        long distance = step + i * 2;
        place(&slots[i % SLOTS], a, distance);
        sum += ((char *volatile *)slots)[i % SLOTS][5 - distance];
    }
    printf("%ld %d\n", sum, peak_kilobytes() - before < 8192);
}
