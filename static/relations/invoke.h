/* static/relations/invoke.h: calls, to whatever they go: the program's functions, libc's, or unknown code. */
#ifndef MSAFE_RELATIONS_INVOKE_H
#define MSAFE_RELATIONS_INVOKE_H

#include "static/relations/course.h"

void invoke_callee(Course *course);

/* Takes the instruction for unknown code, and doubts all its claims. */
void invoke_blindly(Course *course);

/* The effect of a call of the routine that is not followed, but for that on its arguments. */
void invoke_unfollowed(Analysis *analysis, World *world, Routine *routine);

/* Notes that the functions whose addresses are taken may run unseen. */
void orphan_callbacks(Analysis *analysis);

#endif
