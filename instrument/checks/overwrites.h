/* instrument/checks/overwrites.h: a place speaks for a pointer that came from it only until another may go
 * there. A stray of the same value would leave a note that the honest pointer was then judged by. */
#ifndef MSAFE_OVERWRITES_H
#define MSAFE_OVERWRITES_H

#include "static/program.h"

enum { SLOT_BYTES = sizeof(void *) };

/* Whether a pointer of another root may go to the place that `root` came from, between `root` and `user`.
 * `root` is a load, a call, or a merge, which may have come from anywhere. */
bool source_may_be_overwritten(Procedure *procedure, Value root, Value user);

#endif
