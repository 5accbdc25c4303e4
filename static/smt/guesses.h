/* static/smt/guesses.h: inequalities that may be invariants of a loop. Nothing here need be true. */
#ifndef MSAFE_SMT_GUESSES_H
#define MSAFE_SMT_GUESSES_H

#include "static/smt/trace.h"

/* Marks the atoms that the obligations depend on as needed. */
void mark_needed_atoms(Trace *trace);

/* Sums that may never be negative at the header. Each is over the cycle's own atoms and older ones, and has
 * an atom of the cycle that is marked as needed. */
AffineList guess_invariants(Trace *trace, const Cycle *cycle);

/* That the objects which the loop uses were allocated in the ordinary way. It cannot change in the loop. */
Formula guess_condition(Trace *trace, const Cycle *cycle);

#endif
