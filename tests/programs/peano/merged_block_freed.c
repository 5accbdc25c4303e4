// expect: heap-use-after-free
// One of the two blocks that a pointer may name is freed before the pointer is chosen.
#include <stdlib.h>

static volatile int choice = 1;

int main(void) {
    char *first = malloc(8);
    free(first);
    char *second = malloc(8);
    volatile char *chosen = choice ? first : second;
    return chosen[0]; // FAULT
}
