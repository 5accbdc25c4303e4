/* runtime/report/unwind.h: the stack of an error, through code with or without frame pointers. */
#ifndef MSAFE_UNWIND_H
#define MSAFE_UNWIND_H

#include "runtime/report/finding.h"

/* Fills in the pcs of the calling thread's stack, from the finding's outwards. There is at least one. */
void unwind_stack(const Finding *finding, Stack *stack);

/* Returns whether it wants the next frame. */
typedef bool FrameVisitor(uintptr_t pc, void *argument);

/* Visits the same pcs in microseconds, but faults if the stack is wrecked. */
void unwind_in_place(const Finding *finding, FrameVisitor *visit, void *argument);

#endif
