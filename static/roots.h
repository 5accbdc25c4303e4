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

/* Whether the pointer's own address is sure to name its object. */
static inline bool is_own_root(const Roots *roots, Value pointer) {
    return root_of(roots, pointer) == pointer && !root_is_displaced(roots, pointer);
}

/* The pointer that `value` is a copy of or an offset from, or null. */
Value derived_from(Value value);

/* The inputs of a phi or select are its operands from here on. */
unsigned first_merge_input(Value value);

static inline bool is_merge(Value value) {
    return opcode_of(value) == LLVMPHI || opcode_of(value) == LLVMSelect;
}

/* For code that has not been read into a Flow: the one value that a pointer comes from by offsets and merges;
 * null if there may be several. `visit`, if given, sees each offset on the way. */
Value origin_of(Value pointer, void (*visit)(Value step, void *context), void *context);

/* Whether the instruction is arithmetic, on numbers or on pointers. */
bool only_computes(Value instruction);

#endif
