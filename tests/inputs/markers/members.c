/* Accesses that leave an array member. */
#include "cases.h"

struct Record { char first[8]; int id; int middle[4]; long weight; char last[8]; };
struct Outer { struct Record records[2]; struct Record inner; long after[16]; };

static struct Record global;
static struct Outer outer;

static struct Record *opaque(struct Record *record) {
    struct Record *volatile hidden = record;
    return hidden;
}

CASE(first_of_global) {
    global.first[zero + 8] = 1; // sub-object-overflow
}
CASE(constant_index) {
    struct Record local;
    local.middle[4] = 1; // sub-object-overflow
}
CASE(downwards) {
    zero = opaque(&global)->middle[zero - 1]; // sub-object-overflow
}
CASE(down_from_trailing) {
    opaque(&global)->last[zero - 1] = 1; // sub-object-overflow
}
CASE(walking_pointer) {
    int *next = opaque(&global)->middle;
    for (int count = zero + 5; count; count--)
        *next++ = count; // sub-object-overflow
}
CASE(loop_down) {
    struct Record *record = opaque(&global);
    for (int i = 3, end = zero - 1; i >= end; i--)
        record->middle[i] = i; // sub-object-overflow
}
CASE(loop_out_of_object) {
    struct Record *record = opaque(&global);
    for (int i = 0, end = zero + 1000; i < end; i++)
        record->first[i] = 0; // sub-object-overflow
}
CASE(trailing_of_inner) {
    outer.inner.last[zero + 8] = 1; // sub-object-overflow
}
CASE(trailing_of_element) {
    outer.records[zero].last[zero + 8] = 1; // sub-object-overflow
}
CASE(element_beyond) {
    outer.records[zero + 2].first[0] = 1; // sub-object-overflow
}
CASE(size_of_whole) {
    struct Record local;
    memcpy(local.first, opaque(&global), sizeof local); // sub-object-overflow
}
CASE(wider_type) {
    *(long *)(opaque(&global)->first + 4) = 1; // sub-object-overflow
}
CASE(constant_string) {
    strcpy(global.first, "nine long"); // sub-object-overflow
}
CASE(formatted) {
    sprintf(global.first + zero + 4, "%d", 1234); // sub-object-overflow
}
CASE(unterminated) {
    struct Record local = {"eight888", 'x'};
    printf("%s\n", local.first); // sub-object-overflow
}
CASE(beyond_local) {
    struct Record local;
    local.first[zero + 100] = 1; // stack-buffer-overflow
}
CASE(beyond_global) {
    opaque(&global)->first[zero + sizeof global] = 1; // global-buffer-overflow
}
CASE(string_beyond_block) {
    struct Record *record = malloc(10);
    strcpy(record->first, "more than ten"); // heap-buffer-overflow
}
CASE(string_in_freed) {
    struct Record *record = malloc(sizeof *record);
    free(opaque(record));
    strcpy(record->first, "fits"); // heap-use-after-free
}
