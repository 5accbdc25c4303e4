// expect: heap-use-after-free
// The pointer comes from the same malloc as the live block, but from the trip before.
#include <stdlib.h>

static volatile int trips = 2;
static char none[8];

int main(void) {
    volatile char *previous = none;
    for (int i = 0; i < trips; i++) {
        char *block = malloc(8);
        previous[0] = 1; // FAULT
        previous = block;
        free(block);
    }
}
