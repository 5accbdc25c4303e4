/* static/relations/walk.h: follows a function from a world at its entry, to a fixed point of each loop.
 * Claims are judged all along: worlds only grow, so what fails in an early round would fail in the last. */
#ifndef MSAFE_RELATIONS_WALK_H
#define MSAFE_RELATIONS_WALK_H

#include "static/relations/course.h"

/* Appends the worlds in which it returns, which have no register but its result. Fails at the deadline. */
bool walk_routine(Analysis *analysis, Routine *routine, World entry, Worlds *exits);

#endif
