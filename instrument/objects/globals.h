/* instrument/objects/globals.h: pads a unit's globals and registers them with the runtime. */
#ifndef MSAFE_GLOBALS_H
#define MSAFE_GLOBALS_H

#include "instrument/emit/emit.h"

/* Call before the pass adds globals of its own. */
ValueList globals_with_bounds(Emitter *emitter);

/* Changes the globals' types, so it comes after everything that reads their sizes. `flags` are the
 * MsafeUnit's. */
void register_unit(Emitter *emitter, const ValueList *globals, unsigned flags);

#endif
