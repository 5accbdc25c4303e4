// expect: clean
// Out-of-bounds pointers that are made by integer arithmetic, by plain code, by a static initializer and from
// one another, and one that is rebased after realloc, are all used within their objects.
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

int *one_before(int *v);

struct link { struct link *next; };
struct item { long payload[9]; struct link link; };
#define ITEM_OF(p) ((struct item *)((uintptr_t)(p) - offsetof(struct item, link)))

static int before[3] = {7}, months[12] = {31, 28, 31};
static int *volatile by_number = months - 1;
static int *volatile far_below = months - 300;

__attribute__((noinline)) static int count_items(struct link *head) {
    int count = 0;
    for (struct item *volatile it = ITEM_OF(head->next); &it->link != head; it = ITEM_OF(it->link.next)) count++;
    struct item *volatile sentinel = ITEM_OF(head);
    return count + (sentinel->link.next == head);
}

__attribute__((noinline)) static int *shift(int *v, long by) {
    return v + by;
}

int main(void) {
    int *blocks[64];
    struct link *heads[64];
    long sum = by_number[2] + far_below[301] + *(int *volatile)before;
    for (int i = 0; i < 64; i++) {
        blocks[i] = calloc(5, sizeof(int));
        heads[i] = malloc(sizeof *heads[i]);
        heads[i]->next = heads[i];
    }
    for (int i = 0; i < 32; i++) sum += one_before(blocks[i])[1] + count_items(heads[i + 16]);
    for (int i = 32; i < 64; i++) {
        int *twice_shifted = shift(shift(blocks[i], -6), -40);
        twice_shifted[46] = i;
        sum += blocks[i][0];
    }

    int *volatile old = blocks[40];
    int *volatile one_based = old - 1;
    int *volatile grown = realloc(old, 50 * sizeof(int));
    volatile long distance = (char *)grown - (char *)old;
    one_based = (int *)((char *)one_based + distance);
    one_based[50] = 3;
    printf("%ld %d\n", sum, grown[49] + one_based[1]);
    return 0;
}
