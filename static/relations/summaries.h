/* static/relations/summaries.h: calls of the program's functions. A function is followed from a context: the
 * part of its caller's world that it can reach, with the objects and symbols renamed. Its summary relates the
 * numbers at its exits to those of the context, and serves every later call whose context has the same shape
 * and is covered by that one. */
#ifndef MSAFE_RELATIONS_SUMMARIES_H
#define MSAFE_RELATIONS_SUMMARIES_H

#include "static/relations/course.h"

/* Appends the caller's worlds after the call to `outcomes`, unless that is null. Fails, and changes nothing,
 * if the function cannot be followed. */
bool summaries_call(Course *course, Routine *callee, Data arguments, Worlds *outcomes);

#endif
