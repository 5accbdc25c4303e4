// An index runs from a trailing array of one, which might be a flexible member, into the next struct of an array.
#include <stdio.h>
#include <stdlib.h>

struct list { int count; int items[1]; };

int main(void) {
    volatile int index = 1;
    struct list *volatile lists = calloc(2, sizeof *lists);
    lists->items[index] = 77; // FAULT
    printf("%d\n", lists[1].count);
    free(lists);
    return 0;
}
