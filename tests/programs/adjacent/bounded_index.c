// expect: heap-buffer-overflow
// twin: -DLAST=1
// An index with a small range is tested for all of that range, but only the element that is used is judged.
#include <stdlib.h>

#ifndef LAST
#define LAST 2
#endif

__attribute__((noinline)) long element(const long *elements, unsigned choice) {
    return elements[choice & 3]; // FAULT
}

int main(void) {
    long *pair = calloc(2, sizeof *pair), sum = 0;
    for (volatile unsigned choice = 0; choice <= LAST; choice++) sum += element(pair, choice);
    return (int)sum;
}
