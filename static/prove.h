/* static/prove.h: offers each access to the provers, from the cheapest to the dearest. */
#ifndef MSAFE_PROVE_H
#define MSAFE_PROVE_H

#include "static/program.h"

typedef enum { PRUNE_NONE, PRUNE_PEANO, PRUNE_SYMBOLIC, PRUNE_SMT } PruneLevel;

/* Sets VERDICT_PROVED, and the prover's name, on the accesses that need no check. */
void program_prove(Program *program, PruneLevel level);

#endif
