/* static/relations/transfer.h: what one instruction does to a world. */
#ifndef MSAFE_RELATIONS_TRANSFER_H
#define MSAFE_RELATIONS_TRANSFER_H

#include "static/relations/course.h"

/* Of any instruction but a phi. A branch sets `next`, and a return binds its result to the function. */
void transfer_instruction(Course *course);

#endif
