/* static/symbolic/symbolic.h: proofs from what earlier accesses have shown, and from relations between
 * unknown numbers.
 * Invariant: a verdict holds of every execution, in machine arithmetic, up to the first memory error. */
#ifndef MSAFE_SYMBOLIC_H
#define MSAFE_SYMBOLIC_H

#include "static/peano/peano.h"

/* Judges the accesses that are still VERDICT_CHECKED, and gives a reason for those that stay so. */
void symbolic_prove(const Program *program, Peano *peano);

#endif
