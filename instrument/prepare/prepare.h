/* instrument/prepare/prepare.h: puts an optimized function in the form that the analyses read. */
#ifndef MSAFE_PREPARE_H
#define MSAFE_PREPARE_H

#include "instrument/emit/access.h"

void prepare_function(Emitter *emitter, Value function);

/* Adds probes for what a masked or vector-of-pointers instruction does lane by lane (lanes.c). */
void probe_lanes(Emitter *emitter, Value instruction);

#endif
