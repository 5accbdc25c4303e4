/* instrument/loops/hoist.h: takes checks out of counted loops. */
#ifndef MSAFE_HOIST_H
#define MSAFE_HOIST_H

#include "instrument/emit/emit.h"
#include "static/program.h"

/* Sets VERDICT_HOISTED on accesses, and reads the procedure again if it changed anything. Returns the set of
 * the instructions that it added with accesses in them. */
Map hoist_checks(Emitter *emitter, Procedure *procedure);

#endif
