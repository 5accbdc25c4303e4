/* runtime/heap/heap.h: what the rest of the runtime asks of the heap. Executables get the real one. The
 * shared runtime, which serves instrumented libraries in plain programs, has absent.c in its place. */
#ifndef MSAFE_HEAP_H
#define MSAFE_HEAP_H

#include "runtime/object.h"
#include "runtime/thread.h"

/* The block, live or freed, whose span holds an address for which in_heap is true. */
Object heap_describe(uintptr_t address);

/* Called on a thread that is about to end. It may still allocate and free afterwards. */
void heap_detach(Thread *thread);

/* Called from within exit, after all else that it runs. Returns only if the process is to go on. */
void heap_check_leaks_at_exit(void);

/* The heap's locks are taken before the thread list's. */
void heap_before_fork(void);
void heap_after_fork(bool in_child);

#endif
