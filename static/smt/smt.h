/* static/smt/smt.h: the prover of last resort, which puts the remaining accesses to Z3.
 * Invariant: a proof holds of every execution, in machine arithmetic, up to the first memory error. The work
 * is counted in steps and bounded by the size of the module. */
#ifndef MSAFE_SMT_H
#define MSAFE_SMT_H

#include "static/peano/peano.h"

/* Gives a verdict to each access that still has a test and that it can prove. */
void smt_prove(const Program *program, Peano *peano);

#endif
