/* instrument/early/scopes.h: whether a local may be out of scope at an instruction. It is asked many times
 * while the optimizer runs, so it looks only at the blocks in which the local lives. */
#ifndef MSAFE_SCOPES_H
#define MSAFE_SCOPES_H

#include "static/ir.h"

/* `memo` starts empty, and holds while the function's blocks and lifetime markers stay as they are. */
bool scope_may_have_ended(Arena *arena, Map *memo, Value alloca, Value at);

#endif
