// expect: heap-buffer-overflow
// report: 4-byte write at offset 120 of a 120-byte block
// twin: -DROUNDS=30
// Both arrays are too short for the loop, and the one that comes second in each round runs out first.
#include <stdlib.h>

#ifndef ROUNDS
#define ROUNDS 50
#endif

__attribute__((noinline)) void smooth(int *to, const int *from, int first, int last) {
    int state = 0;
    for (int i = first; i <= last; i++) {
        state = state * 3 % 1001 + from[i];
        to[i] = state; // FAULT
    }
}

int main(void) {
    volatile int first = 0, last = ROUNDS - 1;
    int *from = calloc(40, sizeof *from), *to = malloc(30 * sizeof *to);
    smooth(to, from, first, last);
    return to[29];
}
