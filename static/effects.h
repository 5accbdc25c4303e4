/* static/effects.h: which instructions may end an object's life, and which may keep the next from running. */
#ifndef MSAFE_EFFECTS_H
#define MSAFE_EFFECTS_H

#include "static/locals.h"

typedef struct {
    Map never_frees; /* the set of the module's functions that end the life of no object of their caller's */
} Effects;

Effects effects_find(Arena *arena, LLVMModuleRef module);

/* Whether the instruction may free a block, end another frame, or learn from another thread that one of those
 * has happened. The end of one of the function's own scopes does not count. */
bool may_free(const Effects *effects, Value instruction);

/* Whether the instruction is sure to be followed by the next, short of a memory error. */
bool always_continues(Value instruction);

/* An epoch is a stretch of a function in which no object that the shadow knows can die.
 * Invariant: if one place dominates another and both have the same epoch, then on every path from the last
 * visit of the first to the second, nothing dies. */
typedef const void *Epoch;

typedef struct {
    Epoch *before;    /* by the order of a place: the epoch in which the instruction starts */
    bool *loop_frees; /* by the index of a loop */
} Epochs;

Epochs epochs_find(Arena *arena, const Effects *effects, const Flow *flow, const Locals *locals);

#endif
