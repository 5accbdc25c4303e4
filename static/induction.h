/* static/induction.h: the variables that a loop steps, and the exit that counts its rounds.
 * Everything here holds modulo 2 to the width. Whoever needs more tests it at run time, or proves it. */
#ifndef MSAFE_INDUCTION_H
#define MSAFE_INDUCTION_H

#include "static/flow.h"
#include "static/linear.h"

/* What a phi gets from one of the predecessors of its block. */
Value incoming_from(Value phi, const Block *block);

/* In round k of its loop, the phi equals start + k * step. */
typedef struct {
    const Loop *loop;
    Value start;
    Linear step; /* its terms are defined outside the loop */
} Induction;

bool induction_of(LLVMTargetDataRef layout, const Flow *flow, Value phi, Induction *induction);

/* In round k of a loop, a value equals first + k * step. */
typedef struct {
    Linear first; /* its terms are defined outside the loop, and may be wider than it is */
    int64_t step;
} Progression;

/* Every round that reaches the latch has passed through `block` and found `moving stays limit` true. The
 * limit's step is zero unless the predicate is "not equal"; the moving side approaches it. */
typedef struct {
    const Block *block;
    LLVMIntPredicate stays;
    Progression moving, limit;
} CountedExit;

/* Finds the last such exit of a loop that has a preheader and a latch. */
bool counted_exit_of(LLVMTargetDataRef layout, const Flow *flow, const Loop *loop, CountedExit *exit);

#endif
