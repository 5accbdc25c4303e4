/* static/smt/solver.h: asks Z3 whether a claim follows from the facts on a path, within a budget of steps.
 * Invariant: only ANSWER_FOLLOWS is certain. Facts and definitions that seem unrelated are left out. */
#ifndef MSAFE_SMT_SOLVER_H
#define MSAFE_SMT_SOLVER_H

#include "static/smt/term.h"

/* What is known at a point, newest first. Null is nothing. */
typedef const struct Fact {
    Formula formula;
    const struct Fact *older;
    size_t depth;
} *Facts;

Facts facts_with(Terms *terms, Facts facts, Formula formula);

/* The atoms and facts that some formulas depend on. */
typedef struct {
    Terms *terms;
    size_t visit; /* marks its atoms, until the next cone is made */
    uint64_t signature;
    LIST(Atom *) atoms;
    AffineList limits; /* those of its inequalities that have a single atom */
    FormulaList facts;
    Wide odd_factors; /* the least common multiple of the odd parts of its factors, until that is too large */
    size_t expanded;  /* this many atoms have had their definitions added */
} Cone;

Cone cone_of(Terms *terms, Facts facts, const FormulaList *formulas);

typedef struct Solver Solver;
typedef enum { ANSWER_FOLLOWS, ANSWER_COUNTEREXAMPLE, ANSWER_UNKNOWN } Answer;

Solver *solver_create(Arena *arena); /* Z3 is not started before the first question */
void solver_release(Solver *solver);
long *solver_budget(Solver *solver); /* the steps that are left */

/* Between these two, questions are about the topics and what can be made of them. */
void solver_enter(Solver *solver, Terms *terms, Facts facts, const FormulaList *topics);
void solver_leave(Solver *solver);

Answer solver_ask(Solver *solver, Formula claim);

/* Asks with premises too. If the claim follows, `needed` tells which of them it took. */
Answer solver_ask_given(Solver *solver, Formula claim, const FormulaList *premises, bool *needed);

/* Whether a formula is true in the last counterexample. */
bool solver_example_has(Solver *solver, Formula formula);

#endif
