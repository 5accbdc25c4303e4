// expect: clean
// A base that is no address at all, and an index that leads from it to the object.
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

__attribute__((noinline)) int by_long(char *const *base, long index) { return (*base)[index]; }
__attribute__((noinline)) long by_int(long *const *base, int index) { return (*base)[index]; }

int main(void) {
    long local[4] = {1, 2, 3, 4};
    char *block = calloc(8, 1);
    block[3] = 7;
    for (volatile int shift = 40; shift < 63; shift++) {
        char *below = block - (1L << shift), *above = block + (1L << shift);
        printf("%d %d\n", by_long(&below, (1L << shift) + 3), by_long(&above, 3 - (1L << shift)));
    }
    volatile long far = INT32_MAX;
    long *past_the_stack = local + far;
    printf("%ld\n", by_int(&past_the_stack, 2 - INT32_MAX));
}
