// A branch depends on an element of a block that was never written.
#include <stdio.h>
#include <stdlib.h>

int main(void) {
    int *volatile counts = malloc(4 * sizeof *counts);
    counts[0] = 1;
    if (counts[2] == 77) // FAULT
        puts("found");
    free(counts);
    return 0;
}
