/* static/roots.h: the value from which each pointer was derived by arithmetic alone.
 * A pointer belongs to its root's object. A phi or select whose inputs have different roots is a root
 * itself; if an input is offset from its root, the merge is displaced: its own address may name the wrong
 * object, and the right one is found by merging the inputs' roots in the same way. */
#ifndef MSAFE_ROOTS_H
#define MSAFE_ROOTS_H

#include "static/flow.h"

typedef struct {
    Map derived;   /* from each reachable instruction that is not its own root */
    Map displaced; /* a set of roots */
} Roots;

Roots roots_find(Arena *arena, const Flow *flow);

/* The root dominates the pointer. */
Value root_of(const Roots *roots, Value pointer);

static inline bool root_is_displaced(const Roots *roots, Value root) {
    return map_get(&roots->displaced, root) != NULL;
}

/* The pointer that `value` is a copy of or an offset from, or null. */
Value derived_from(Value value);

/* The inputs of a phi or select are its operands from here on; for another value there are none. */
unsigned first_merge_input(Value value);

static inline bool is_merge(Value value) {
    return opcode_of(value) == LLVMPHI || opcode_of(value) == LLVMSelect;
}

#endif
