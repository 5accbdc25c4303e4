/* static/paths/solver.h: the questions that go to Z3, in the theory of bit-vectors. Each has a limit, and is
 * charged for what it used. */
#ifndef MSAFE_PATHS_SOLVER_H
#define MSAFE_PATHS_SOLVER_H

#include "static/paths/facts.h"

/* path_solve. */
Possibility solver_find(Path *path, Datum goal, Table *model);

/* Whether the model's input alone makes the program take this path and the goal hold, whatever the guesses
 * are. The goal must also hold in every layout that takes the path. */
bool solver_input_suffices(Path *path, Datum goal, Table model);

#endif
