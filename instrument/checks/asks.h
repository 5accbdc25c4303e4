/* instrument/checks/asks.h: calls the entries of the slow path that take a MsafeAsk. */
#ifndef MSAFE_ASKS_H
#define MSAFE_ASKS_H

#include "instrument/emit/emit.h"
#include "runtime/abi.h"

/* `displacement` bytes from `pointer`, which was derived from `root`. */
typedef struct {
    Value root, pointer;
    int64_t displacement;
} Target;

/* Places are as in sources.h, and may be null. */

void emit_ask_access(Emitter *emitter, MsafeUse use, Value source, Target target, Value size);

void emit_ask_escape(Emitter *emitter, Target target, Value subtrahend);

/* Gives a struct of root - end and minus the size. */
Value emit_ask_bounds(Emitter *emitter, Value source, Value root);

/* `callee` is that of a destination that is an argument; null for libc. */
void emit_tell_move(Emitter *emitter, Value destination, Value callee, Value source, Target target);
void emit_tell_copy(Emitter *emitter, Value destination, Value source, Value size);
void emit_tell_entry(Emitter *emitter, Value function);

#endif
