/* instrument/prepare/untangle.h: sends each jump of clang's straight to where it is sure to end up, so that
 * an analysis need not merge paths only to tell them apart again. No access is moved, copied or deleted. */
#ifndef MSAFE_UNTANGLE_H
#define MSAFE_UNTANGLE_H

#include "instrument/emit/emit.h"

/* For a function as clang made it, with its variables still in memory. */
void untangle_jumps(Emitter *emitter, Value function);

#endif
