// expect: heap-buffer-overflow
// twin: -DSTART=1
// A walk along links starts at an offset from a table, which leads into another block.
#include <stdint.h>
#include <stdlib.h>

struct node { struct node *next; long value; };

#ifndef START
#define START ((long)((uintptr_t)other - (uintptr_t)table) / (long)sizeof *table)
#endif

__attribute__((noinline)) long total(struct node *table, long start) {
    long sum = 0;
    struct node *node = table + start;
    do sum += node->value; // FAULT
    while ((node = node->next));
    return sum;
}

int main(void) {
    struct node *table = calloc(2, sizeof *table), *other = calloc(2, sizeof *other);
    volatile long start = START;
    table[1].next = other;
    return (int)total(table, start);
}
