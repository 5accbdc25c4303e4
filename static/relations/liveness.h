/* static/relations/liveness.h: which registers may still be read. Dropping the rest keeps the symbols few,
 * and lets unreachable objects go. */
#ifndef MSAFE_RELATIONS_LIVENESS_H
#define MSAFE_RELATIONS_LIVENESS_H

#include "static/relations/survey.h"

enum { MOST_PARTS = 2 };

/* How many data a value of this type is: one for a scalar, two for a pair, and otherwise none. */
unsigned parts_of_type(LLVMTypeRef type);

const ValueList *live_on_entry(Routine *routine, const Block *block); /* with the block's phis */
const ValueList *live_after(Routine *routine, Value instruction);

/* Leaves just these registers, in an order that depends only on the list. */
void world_keep_registers(World *world, const ValueList *registers);

#endif
