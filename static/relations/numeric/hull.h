/* static/relations/numeric/hull.h: constraints that hold on both of two sides.
 * Invariant: however an inequality was guessed, it is kept only if each side implies it. */
#ifndef MSAFE_RELATIONS_NUMERIC_HULL_H
#define MSAFE_RELATIONS_NUMERIC_HULL_H

#include "static/relations/numeric/constraints.h"
#include "static/relations/numeric/vocabulary.h"

typedef enum {
    HULL_COVER,   /* only finds out whether the left side covers the right */
    HULL_JOIN,    /* moves each side's inequalities as far as the other needs, and adds some that span both */
    HULL_WIDEN,   /* keeps those of the left side, and the guesses, that hold; but joins if it is reshaped */
    HULL_FORCE,   /* widens in any case */
    HULL_RESTATE, /* both sides are one state, which is to be put in as few symbols as can be, all new */
} HullMode;

typedef struct {
    HullMode mode;
    Exprs guesses; /* inequalities in the left side's symbols */
    bool grew;     /* set if the left side was not shown to cover the right; never cleared */
    Vocabulary vocabulary;
} Hull;

/* The result is of use only if the hull grew, and its mode is not HULL_COVER. */
Constraints hull_compute(Hull *hull, const Constraints *left, const Constraints *right, Pairings pairings);

#endif
