/* instrument/early.h: what has to be settled before the optimizer runs. */
#ifndef MSAFE_EARLY_H
#define MSAFE_EARLY_H

#include "instrument/emit.h"

/* Chooses the functions to instrument, and keeps the optimizer from making up accesses in them. */
void mark_functions(Emitter *emitter);

#endif
