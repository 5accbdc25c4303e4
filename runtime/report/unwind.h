/* runtime/report/unwind.h: the stack of an error, through code with or without frame pointers. */
#ifndef MSAFE_UNWIND_H
#define MSAFE_UNWIND_H

#include "runtime/report/finding.h"

/* Fills in the pcs of the calling thread's stack, from the finding's outwards. There is at least one. */
void unwind_stack(const Finding *finding, Stack *stack);

#endif
