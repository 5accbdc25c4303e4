/* instrument/loops/guards.h: keeps the code of loop guards short. No optimizer runs after us to do it. */
#ifndef MSAFE_GUARDS_H
#define MSAFE_GUARDS_H

#include "instrument/emit/emit.h"
#include "static/program.h"

/* Whether `size` bytes from the address `lowest` lie in the root's object. Both are i64. */
Value emit_inside(Emitter *emitter, Value root, Value lowest, Value size);

/* `guard` is a chain of "and"s, computed by the instructions from `first` to itself. Takes away the uses of
 * those that repeat an earlier one. */
void share_repeated(Value first, Value guard);

/* A guard that needs the bounds of a root. */
typedef struct {
    Value root;
    const Block *block;
    Value first; /* of the guard's instructions */
} Demand;

typedef LIST(Demand) DemandList;

/* Has each root looked up before the guard's arithmetic, and once for all the guards that are near enough to
 * each other, such as those of a vector loop and of its remainder. */
void share_lookups(Emitter *emitter, Procedure *procedure, const DemandList *demands);

#endif
