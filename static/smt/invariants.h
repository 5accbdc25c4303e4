/* static/smt/invariants.h: keeps the guesses about loops that are inductive. */
#ifndef MSAFE_SMT_INVARIANTS_H
#define MSAFE_SMT_INVARIANTS_H

#include "static/smt/solver.h"
#include "static/smt/trace.h"

/* Defines the invariants of an outermost cycle and of those inside it. Earlier ones have been done. */
void find_invariants(Trace *trace, Solver *solver, size_t index);

#endif
