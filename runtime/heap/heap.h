/* runtime/heap/heap.h: what the rest of the runtime asks of the heap. Executables get the real one. The
 * shared runtime, which serves instrumented libraries in plain programs, has absent.c in its place. */
#ifndef MSAFE_HEAP_H
#define MSAFE_HEAP_H

#include "runtime/object.h"
#include "runtime/thread.h"

/* The block, live or freed, whose span holds an address for which in_heap is true. */
Object heap_describe(uintptr_t address);

/* The sizes of the live blocks, added up. It walks the whole heap. */
size_t heap_live_bytes(void);

size_t heap_sweep_count(void);

/* Gives back now the freed blocks that nothing points to. */
void heap_purge(void);

/* Returns the number of the pair, counted from 1, or 0 if it was not added. */
typedef void AllocationHook(const volatile void *block, size_t size);
typedef void FreeHook(const volatile void *block);
int heap_add_hooks(AllocationHook *allocated, FreeHook *freeing);

/* Called on a thread that is about to end. It may still allocate and free afterwards. */
void heap_detach(Thread *thread);

/* Returns only if the process is to go on. */
void heap_check_leaks_at_exit(void);

/* The heap's locks are taken before the thread list's. */
void heap_before_fork(void);
void heap_after_fork(bool in_child);

#endif
