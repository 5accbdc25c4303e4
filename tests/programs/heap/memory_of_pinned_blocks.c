// expect: clean
// Freed blocks that stay pointed to give their pages back, and cost only their shadow.
#include "churn.h"

enum { SIZE = 2000, COUNT = 100000 };
static void *volatile dangling[COUNT];

int main(void) {
    for (size_t i = 0; i < COUNT; i++) {
        dangling[i] = memset(malloc(SIZE), 1, SIZE);
        free(dangling[i]);
    }
    assert(peak_memory() < SIZE * COUNT / 2);
}
