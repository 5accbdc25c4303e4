/* static/smt/solver.h: asks Z3 whether a claim follows from the facts on a path, within a budget of steps.
 * Invariant: only ANSWER_FOLLOWS is certain. Facts and definitions that seem unrelated are left out. */
#ifndef MSAFE_SMT_SOLVER_H
#define MSAFE_SMT_SOLVER_H

#include "static/smt/cone.h"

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
