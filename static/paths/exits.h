/* static/paths/exits.h: which calls of unknown code may be meant to end the program, though no declaration
 * says so. What follows one may never happen. */
#ifndef MSAFE_PATHS_EXITS_H
#define MSAFE_PATHS_EXITS_H

#include "static/paths/code.h"

/* Of the call in progress. `function` is null for assembly and for an unknown pointer. */
bool call_may_be_exit(const Path *path, const Order *call, Value function);

#endif
