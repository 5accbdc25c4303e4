/* instrument/checks/asks.h: calls the cold paths that have an entry for each form of their arguments. */
#ifndef MSAFE_ASKS_H
#define MSAFE_ASKS_H

#include "instrument/emit/emit.h"
#include "runtime/abi.h"

/* Places are as in sources.h, and may be null. An escape uses neither source nor size. */
void emit_ask_access(Emitter *emitter, MsafeUse use, Value source, Value root, Value offset, Value size);
void emit_tell_move(Emitter *emitter, Value destination, Value source, Value root, Value offset);
void emit_tell_copy(Emitter *emitter, Value destination, Value source, Value size);

#endif
