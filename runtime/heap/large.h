/* runtime/heap/large.h: blocks too big or too aligned for a slab. Each is a run of one slot. */
#ifndef MSAFE_HEAP_LARGE_H
#define MSAFE_HEAP_LARGE_H

#include "runtime/heap/run.h"

#define MAPPED_SIZE (128UL << 10) /* from here on glibc may give a block a mapping of its own */

/* Null if there is no memory. */
void *large_allocate(size_t size, size_t alignment, bool zeroed, TraceId allocated);

/* Resizes the live block of `run` to a size that is large too. Returns the same block, or a new one that has
 * its contents, in which case the caller frees the old one. Null if there is no memory. */
void *large_resize(Run *run, size_t size, TraceId allocated);

/* Kills the block. Returns how much memory it will occupy while it waits in quarantine. With `measure`, the
 * kernel is asked that even for a block of moderate size. */
size_t large_kill(Run *run, TraceId freed, bool measure);

/* A sweep first takes back the vacant runs that were not used, and then offers those that it has vacated.
 * False if the run is not wanted. */
void large_forget_vacant(void);
bool large_keep_vacant(Run *run);

#endif
