// A loop in uninstrumented code writes past a block.
#include <stdlib.h>

void count_up(int *values, int count);

int main(void) {
    int *values = malloc(10 * sizeof *values);
    count_up(values, 11); // FAULT
    free(values);
    return 0;
}
