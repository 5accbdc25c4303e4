// expect: sub-object-overflow
// The loop leaves the member long before it leaves the block.
#include <stdlib.h>

struct table {
    unsigned slots[8];
    unsigned others[8];
};

__attribute__((noinline)) void fill(struct table *table, int count) {
    unsigned state = 1;
    for (int i = 0; i < count; i++) table->slots[i] = state = state * state + 3; // FAULT
}

int main(void) {
    volatile int count = 40;
    struct table *table = malloc(sizeof *table);
    fill(table, count);
    return (int)table->slots[0];
}
