/* static/relations/numeric/constraints.h: what is known of the symbols: a span for each, and linear
 * inequalities among some. A question goes to isl only if spans do not answer it, and then with only the
 * related symbols. A copy is independent of its original. */
#ifndef MSAFE_RELATIONS_NUMERIC_CONSTRAINTS_H
#define MSAFE_RELATIONS_NUMERIC_CONSTRAINTS_H

#include "static/relations/numeric/polyhedra.h"

typedef struct Bounded {
    Span span;
    Symbol symbol;
    const struct Bounded *next; /* a symbol's first entry hides its others */
} Bounded;

typedef struct Relation {
    Expr sum;
    const struct Relation *next;
} Relation;

typedef struct {
    const Bounded *spans;
    const Relation *relations; /* each is at least zero, and has several symbols */
    const Relation *zeros;     /* found to be zero, and not yet used to remove a symbol */
    bool impossible;
} Constraints;

/* These are quick, and use the spans alone. */
Span constraints_span_of(const Constraints *known, Symbol symbol);
Span constraints_rough_span(const Constraints *known, Expr sum);

/* UNBOUNDED, with the other sign than usual, if there turns out to be no solution. */
Wide constraints_least(const Constraints *known, Expr sum);
Wide constraints_most(const Constraints *known, Expr sum);
Span constraints_span(const Constraints *known, Expr sum);

/* All three are about "sum >= 0". To assume it is to add it, and to see whether it is impossible or exact. */
bool constraints_imply(const Constraints *known, Expr sum);
void constraints_add(Constraints *known, Expr sum);
void constraints_assume(Constraints *known, Expr sum);

void constraints_equate(Constraints *known, Expr first, Expr second);

/* Any number in the span. */
Expr constraints_any(Constraints *known, Wide low, Wide high);

/* Any number from `low` to `high`. If there is none, the constraints become impossible. */
Expr constraints_between(Constraints *known, Expr low, Expr high);

/* A number that is at least both if `sign` is 1, and at most both if it is -1. */
Expr constraints_beyond(Constraints *known, Expr first, Expr second, int sign);

/* Removes a symbol that one of the zeros determines, if there is one, and says what it was. */
bool constraints_solve(Constraints *known, Replacement *solved);

/* Appends a symbol's finite bounds as inequalities. */
void constraints_append_bounds(const Constraints *known, Symbol symbol, Exprs *sums);

static inline bool at_most(const Constraints *known, Expr first, Expr second) {
    return constraints_imply(known, minus(second, first));
}

static inline bool below(const Constraints *known, Expr first, Expr second) {
    return at_most(known, shifted(first, 1), second);
}

static inline bool same_number(const Constraints *known, Expr first, Expr second) {
    return expr_equal(first, second) || (at_most(known, first, second) && at_most(known, second, first));
}

#endif
