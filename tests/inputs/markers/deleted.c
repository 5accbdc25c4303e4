/* Bugs in accesses that the optimizer would delete. */
#include "cases.h"

struct Small { int first; };
struct Large { int first; long second; };

static const int table[4] = {1, 2, 3, 4};
static int unread[4];
static int unwritten[4];
static int *saved;

CASE(unused_load) {
    int local[4] = {0};
    int value = local[zero + 4]; // stack-buffer-overflow
    (void)value;
}
CASE(unused_load_of_unknown) {
    int *volatile block = malloc(8);
    (void)(block[2] + 1); // heap-buffer-overflow
}
CASE(unread_global) {
    unread[zero + 4] = 1; // global-buffer-overflow
}
CASE(unwritten_global) {
    zero = unwritten[zero + 4]; // global-buffer-overflow
}
CASE(unwritten_local) {
    int local[8] = {1, 2, 3, 4, 5, 6, 7, 8};
    zero = local[zero + 8]; // stack-buffer-overflow
}
CASE(single_element) {
    int local[1] = {0};
    zero = local[zero + 1]; // stack-buffer-overflow
}
CASE(dead_loop) {
    int local[64];
    for (int i = 0, end = zero + 64; i <= end; i++)
        local[i] = i; // stack-buffer-overflow
}
CASE(unrolled_loop) {
    int sum = 0;
    for (int i = 0; i <= 4; i++)
        sum += table[i]; // global-buffer-overflow
    zero = sum;
}
CASE(dead_memset) {
    char local[8];
    memset(local, 0, zero + 9); // stack-buffer-overflow
}
CASE(dead_string) {
    char local[4];
    const char *volatile text = "four";
    strcpy(local, text); // stack-buffer-overflow
}
CASE(dead_constant_string) {
    char local[4];
    strcpy(local, "longer"); // stack-buffer-overflow
}
CASE(dead_constant_copy) {
    char local[4];
    memcpy(local, "longer", 7); // stack-buffer-overflow
}
CASE(unused_length) {
    char *volatile text = memset(malloc(4), 'x', 4);
    (void)strlen(text); // heap-buffer-overflow
}
CASE(dead_variable_length) {
    int local[zero + 2];
    local[2] = 1; // stack-buffer-overflow
}
CASE(store_before_free) {
    char *volatile hidden = malloc(8);
    char *block = hidden;
    block[8] = 1; // heap-buffer-overflow
    free(block);
}
CASE(store_after_free) {
    int *block = malloc(8);
    block[0] = 1;
    free(block);
    block[0] = 2; // heap-use-after-free
}
CASE(free_of_middle) {
    char *block = malloc(8);
    free(block + 1); // bad-free
}
CASE(ended_scope) {
    int *pointer;
    {
        int inner = 0;
        pointer = &inner;
    }
    *pointer = 1; // stack-use-after-scope
}
static void save_local(void) {
    int local = 0;
    saved = &local;
}
CASE(returned_frame) {
    save_local();
    *saved = 1; // stack-use-after-return
}
static void set(int *array, int index) {
    array[index] = 1; // stack-buffer-overflow
}
CASE(inlined_store) {
    int local[4];
    set(local, 4);
}
__attribute__((noinline)) static void fill(char *bytes, int count) {
    bytes[count] = 0; // stack-buffer-overflow
}
CASE(call_that_only_writes) {
    char local[4];
    fill(local, zero + 4);
}
__attribute__((noinline)) int fetch(const int *array, int index) {
    return array[index]; // global-buffer-overflow
}
CASE(call_that_only_reads) {
    fetch(table, zero + 4);
}
static int get(const int *array, int index) {
    return array[index]; // global-buffer-overflow
}
CASE(inlined_constant_load) {
    zero = get(table, 4);
}
static void release(int *block) {
    free(block); // double-free
}
CASE(inlined_double_free) {
    int *block = malloc(8);
    release(block);
    release(block);
}
CASE(pointer_in_struct) {
    int local[4];
    struct { int *items; int count; } list = {local, 4};
    list.items[list.count] = 1; // stack-buffer-overflow
}
CASE(pointer_to_pointer) {
    int local[4];
    int *pointer = local;
    int **outer = &pointer;
    (*outer)[4] = 1; // stack-buffer-overflow
}
CASE(larger_local) {
    struct Small small = {0};
    ((struct Large *)&small)->second = 1; // stack-buffer-overflow
}
CASE(larger_scalar) {
    int narrow = 1;
    zero = *(long *)&narrow; // stack-buffer-overflow
}
CASE(larger_global) {
    static struct Small small;
    zero = ((struct Large *)&small)->second; // global-buffer-overflow
}
CASE(larger_block) {
    struct Large *large = malloc(sizeof(struct Small));
    *large = (struct Large){1, 2}; // heap-buffer-overflow
    free(large);
}
