// A pointer is moved into another block while it is an integer.
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

int main(void) {
    char *a = calloc(40, 1), *b = calloc(40, 1);
    volatile uintptr_t step = (uintptr_t)&b[4] - (uintptr_t)a;
    volatile uintptr_t address = (uintptr_t)a + step;
    *(char *)address = 77; // FAULT
    printf("%d\n", b[4]);
    free(a);
    free(b);
    return 0;
}
