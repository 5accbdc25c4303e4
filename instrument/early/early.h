/* instrument/early/early.h: what has to be settled before the optimizer runs. */
#ifndef MSAFE_EARLY_H
#define MSAFE_EARLY_H

#include "instrument/emit/emit.h"
#include "instrument/shared/flags.h"

/* Chooses the functions to instrument, and keeps the optimizer from making up accesses in them. */
void mark_functions(Emitter *emitter);

/* Adds the markers of marker.h. */
void mark_accesses(Emitter *emitter, const Flags *flags);

#endif
