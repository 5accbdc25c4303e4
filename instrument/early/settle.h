/* instrument/early/settle.h: takes markers out of the optimizer's way. */
#ifndef MSAFE_SETTLE_H
#define MSAFE_SETTLE_H

#include "instrument/bridge/evolution.h"
#include "instrument/emit/emit.h"

/* Removes the markers that cannot fail; with no `evolution`, only those that constants decide. Returns
 * whether one of them was on a local. */
bool drop_safe_markers(Emitter *emitter, Value function, Evolution *evolution);

/* For when the optimizer has deleted all that it will. Removes the markers whose access is still there to be
 * checked, and moves others out of their loops. Returns whether a loop lost a marker. */
bool clear_markers(Emitter *emitter, Value function, Evolution *evolution);

/* Whether an object's marker is next to an access that makes it needless. */
bool access_survives(Emitter *emitter, Value call);

#endif
