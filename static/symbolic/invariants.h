/* static/symbolic/invariants.h: relations that hold whenever a loop's header is reached. */
#ifndef MSAFE_SYMBOLIC_INVARIANTS_H
#define MSAFE_SYMBOLIC_INVARIANTS_H

#include "static/symbolic/scene.h"

/* They speak of the loop's round, its header's phis and values from before it. */
const FormulaList *invariants_of(Routine *routine, const Loop *loop);

/* Adds a guess to a list, unless it is there, or the list has MAX_GOALS already. */
void guesses_add(Scene *scene, FormulaList *guesses, Sum guess);

static inline Goals all_goals(size_t count) {
    return count ? UINT64_MAX >> (MAX_GOALS - count) : 0;
}

void guesses_keep(FormulaList *guesses, Goals kept);

#endif
