/* runtime/libc/scratch.h: where libc writes when only the data can tell whether its output will fit.
 * What it wrote is measured, judged and then copied to the program's buffer, so a report comes before the
 * damage, and no other byte of the buffer is touched. */
#ifndef MSAFE_SCRATCH_H
#define MSAFE_SCRATCH_H

#include "runtime/libc/call.h"

/* Address space only: pages are paid for as they are written. A lane takes one output of a call. */
#define SCRATCH_LANES 64
#define SCRATCH_LANE_BYTES (1UL << 28)
#define SCRATCH_BYTES (SCRATCH_LANES * SCRATCH_LANE_BYTES)

/* The contents are arbitrary. Safe in any thread and in a signal handler. */
char *scratch_take(void);
void scratch_return(char *scratch, size_t used);

/* Prepares for output that is meant for `room` bytes and ends in a terminator, and afterwards tells its size:
 * zero if there was none, and no more than `limit`. Null characters within it are told from the last one
 * for the first page only. */
void scratch_paint(char *scratch, size_t room);
size_t scratch_written(const char *scratch, size_t room, size_t limit, size_t unit);

void scratch_deliver(const Call *call, Buffer to, const char *scratch, size_t size);

#endif
