// expect: heap-buffer-overflow
// flags: -fno-msafe-subobject
// flags: -fmsafe-prune=smt -fno-strict-overflow -fno-strict-aliasing
// An index that is never negative can still wrap the address around to an earlier member.
#include <stdint.h>
#include <stdlib.h>

static volatile size_t all_ones = SIZE_MAX;

int main(void) {
    struct {
        int position, items[4];
    } *list = malloc(sizeof *list);
    volatile char *block = malloc(8);
    if (!list || !block) return 1;
    list->position = 0;
    list->items[all_ones >> 2] = 9;
    block[list->position] = 1; // FAULT
}
