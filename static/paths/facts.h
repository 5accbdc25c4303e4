/* static/paths/facts.h: what a path's condition allows. A question goes to the ranges of the nodes, then to
 * the path's model, then to small changes of that model, and only then to Z3. Invariant: the model satisfies
 * the facts, so a path can always go on in the direction that it gives. */
#ifndef MSAFE_PATHS_FACTS_H
#define MSAFE_PATHS_FACTS_H

#include "static/paths/path.h"

typedef enum { CANNOT_HOLD, CAN_HOLD, CANNOT_TELL } Possibility;

/* The datum has no region. */
Range path_range(Path *path, Datum datum);

/* The constant that its range shows it to be, or else the datum. */
Datum path_settled(Path *path, Datum datum);

/* By ranges alone. */
static inline bool plainly(Path *path, Datum condition) {
    return is_exactly(condition.node ? path_settled(path, condition) : condition, 1);
}

/* `model` satisfies the facts; if the goal can hold, it is changed to satisfy that too. */
Possibility path_solve(Path *path, Datum goal, Table *model);

/* Whether it is sure to hold. */
bool path_implies(Path *path, Datum condition);

/* Ends the path if it cannot hold. */
void path_assume(Path *path, Datum condition);

/* Assumes it only if it can hold, and tells whether it could. */
bool path_prefer(Path *path, Datum condition);

bool path_decide_symbolic(Path *path, Datum condition);

/* Follows the model, and leaves the other outcome to a fork. */
static inline bool decide(Path *path, Datum condition) {
    return condition.node ? path_decide_symbolic(path, condition) : condition.bits;
}

/* Forks on a new input that a counterexample lists. */
bool path_decide_named(Path *path, const char *name, bool preferred);

/* False at first. The fork on which it is true waits until more likely ones have run. */
bool path_decide_rare(Path *path);

static inline Datum decide_lesser(Path *path, Datum a, Datum b) {
    return decide(path, below(b, a)) ? b : a;
}

/* Its value in the path's model. */
uint64_t path_sample(Path *path, Datum datum);

/* Forks for each of its values. */
uint64_t path_enumerate(Path *path, Datum datum);

/* Makes it the running path, and ends it if it is a fork that cannot happen. Returns false if it would take
 * Z3 to tell, and that is not to be used. */
bool path_resume(Path *path, bool with_solver);

#endif
