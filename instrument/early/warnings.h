/* instrument/early/warnings.h: tells the user at compile time of the accesses that must fail. */
#ifndef MSAFE_WARNINGS_H
#define MSAFE_WARNINGS_H

#include "instrument/emit/emit.h"

/* Before the optimizer: notes the accesses that are wrong as they are written. */
void note_evident_faults(Emitter *emitter, Value function);

/* After it: prints a warning for each of those that can still be reached, and for any other wrong access that
 * its function always makes. The rest may lie on paths that only the optimizer's copies have. */
void warn_of_faults(Emitter *emitter);

#endif
