/* runtime/heap/backing.h: memory from the private jemalloc, all of it inside the area. jemalloc may call
 * back into malloc, through pthread_setspecific, so no caller may hold the lock of the run lists. */
#ifndef MSAFE_HEAP_BACKING_H
#define MSAFE_HEAP_BACKING_H

#include "runtime/thread.h"

/* Each is an arena. Records stay clear of dead shadow that way, and huge pages clear of sparse blocks. */
typedef enum { BACKING_RECORDS, BACKING_SLABS, BACKING_LARGE, BACKING_USES } BackingUse;

/* The size, no less than the one given, that jemalloc would set aside anyway. */
size_t backing_round(size_t size);

/* Returns 0 if there is no memory. `alignment` is a power of two. */
uintptr_t backing_take(BackingUse use, size_t size, size_t alignment, bool zeroed);

/* `resident` tells how many of its bytes may still occupy memory. */
void backing_give(BackingUse use, uintptr_t base, size_t resident);

/* What the calling thread is asking jemalloc for. */
extern THREAD_LOCAL BackingUse backing_in_use;

/* jemalloc's own fork handlers, which have to run in step with the heap's locks. */
void backing_before_fork(void);
void backing_after_fork(bool in_child);

#endif
