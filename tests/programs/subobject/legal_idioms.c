// Each of these leaves an array member as it is declared, and is legal.
// expect: clean
#include <stddef.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define CONTAINER_OF(pointer, Type, member) ((Type *)((char *)(pointer) - offsetof(Type, member)))

static volatile int nine = 9;

static void trailing_arrays(void) {
    struct One { int length; char text[1]; } *one = calloc(1, 64);
    struct Zero { int length; char text[0]; } *zero = calloc(1, 64);
    struct Open { int length; char text[]; } *open = calloc(1, 64);
    struct Four { int length; char text[4]; } *four = calloc(1, 64);
    struct Nested { int kind; struct Four last; } *nested = calloc(1, 64);
    struct Either { int kind; union { struct Four four; char text[4]; long number; }; } *either = calloc(1, 64);
    struct { struct One head; char room[32]; } padded = {0};
    one->text[nine] = zero->text[nine] = open->text[nine] = four->text[nine] = 1;
    nested->last.text[nine] = either->four.text[nine] = either->text[nine] = padded.head.text[nine] = 2;
    strcpy(four->text, "longer than four");
    printf("%s %d\n", four->text, open->text[nine - 10]);
}

struct Item { int id; char name[4]; long weight; char tag[4]; int last; };
struct Named { char name[4]; int id; long weight; };
struct Copied { char name[4]; int id; long weight; };

static void containers(void) {
    struct Item item = {1, "abc", 2, "xyz", 3}, copy;
    char *name = item.name;
    printf("%ld\n", CONTAINER_OF(name, struct Item, name)->weight);
    copy = *CONTAINER_OF(item.tag, struct Item, tag);
    char *bytes = copy.name - offsetof(struct Item, name);
    printf("%d\n", bytes[nine - 1]);

    struct Named named = {"abc", 4, 5};
    void *first;
    first = named.name;
    printf("%ld\n", ((struct Named *)first)->weight);
    struct Copied original = {"abc", 6, 7};
    struct Copied twin = *(struct Copied *)original.name;
    memset((struct Copied *)original.name, 0, sizeof original);
    printf("%ld %ld\n", twin.weight, original.weight);
}

static struct { int first; char text[4]; int last; } header = {1, "abc", 2}, header_copy;
static struct { int cells[3][4]; int after; } grid;
static struct { union { char low[2]; long all[2]; } value; char mark[0]; char rest[16]; int end; } mixed;

__attribute__((always_inline)) static inline void fill(char *bytes, int count) {
    for (int i = 0; i < count; i++) bytes[i] = 1;
}

__attribute__((no_sanitize("address"))) static int peek(struct Item *item) {
    return item->name[nine];
}

__attribute__((always_inline)) static inline int at(struct Item *item, int index) {
    return item->name[index];
}

__attribute__((disable_sanitizer_instrumentation)) static int peek_through_helper(struct Item *item) {
    return at(item, nine - 9);
}

int main(void) {
    trailing_arrays();
    containers();
    memcpy(&header_copy.first, &header.first, sizeof header);
    for (int i = 0; i < nine + 3; i++) grid.cells[0][i] = (&grid.cells[0][0])[i] + i;
    mixed.value.low[nine] = mixed.mark[nine] = 1;

    struct Item item = {0};
    char *end = item.name + sizeof item.name;
    end[-1] = 0;
    memset(end, 0, nine - 9);
    fill(item.name, nine);
    char *volatile stored = item.name;
    printf("%d %d %d %d\n", stored[nine - 1], peek(&item), header_copy.last, grid.cells[2][3]);
    printf("%d\n", peek_through_helper(&item));
    memcpy(item.tag, "full", 4);
    printf("%.4s %zu %d\n", item.tag, strnlen(item.tag, 4), strncmp(item.tag, "full", 4));
}
