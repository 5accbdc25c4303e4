/* instrument/checks/moves.h: tells the runtime where pointers go, while it follows a stray. */
#ifndef MSAFE_MOVES_H
#define MSAFE_MOVES_H

#include "instrument/checks/lookup.h"
#include "instrument/checks/merge.h"

/* Call after the checks are in, and before libc calls are redirected. The arguments are as for
 * emit_checks. */
void emit_moves(Lookups *lookups, const CheckList *checks, const ValueList *instructions);

/* The module's switch (runtime/abi.h). */
Value follow_switch(Emitter *emitter);

#endif
