/* static/symbolic/polyhedron.h: a conjunction of linear inequalities over the integers.
 * Invariant: it contains every integer point that satisfies what was added. When it is full, or out of steps,
 * it forgets inequalities and answers "not shown". */
#ifndef MSAFE_SYMBOLIC_POLYHEDRON_H
#define MSAFE_SYMBOLIC_POLYHEDRON_H

#include "static/symbolic/sum.h"

enum { MAX_VARIABLES = 40, MAX_ROWS = 80 };

typedef struct {
    Wide low, high;
} Limits;

/* As a limit, this stands for infinity: no sum can be made from it. */
#define NO_LIMIT (4 * SUM_MAX_CONSTANT)

/* With no variables, no rows and `empty` false, it is the whole space. */
typedef struct {
    unsigned variable_count, row_count;
    bool empty;
    Limits limits[MAX_VARIABLES];
    Sum rows[MAX_ROWS]; /* none is negative; each has two terms or more */
} Polyhedron;

/* There must be room for it. */
Variable polyhedron_add_variable(Polyhedron *polyhedron, Limits limits);

/* Adds `sum >= 0`. */
void polyhedron_add(Polyhedron *polyhedron, Sum sum);

/* What the variables' own limits say of a sum; false if that is beyond SUM_MAX_CONSTANT. */
bool polyhedron_limits(const Polyhedron *polyhedron, const Sum *sum, Limits *limits);

/* Whether `sum >= 0` at every point. The work is taken off `steps`. */
bool polyhedron_shows(const Polyhedron *polyhedron, Sum sum, int64_t *steps);

#endif
