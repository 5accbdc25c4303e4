/* runtime/heap/quarantine.h: a freed block keeps its slot until a sweep finds no pointer into it. */
#ifndef MSAFE_HEAP_QUARANTINE_H
#define MSAFE_HEAP_QUARANTINE_H

#include "runtime/base/signal_state.h"
#include "runtime/heap/run.h"

/* The state to give the slot of a block that is freed now. */
extern SlotState quarantine_state;

/* Held for the whole of a sweep, and taken before any other lock. While it is held no run is destroyed. */
extern Lock sweep_lock;

extern size_t sweep_count;

/* Takes that lock with the program's signals blocked, since a handler could fork, report, jump away or
 * protect a page. Returns the mask to put back. */
SignalMask sweep_lock_acquire(void);
void sweep_lock_release(SignalMask mask);

/* Counts the memory of blocks that were freed. */
void quarantine_count(size_t bytes);

/* Sweeps if enough has been freed, or waits for the running sweep if far too much has. */
void quarantine_sweep_if_due(void);

/* Counts memory that is being allocated. When much was pinned at the last sweep, that brings on the next:
 * a program that frees a table's blocks and then the table may never free again. It also starts a sweep
 * that is due, since a thread that ends cannot. */
void quarantine_note_allocation(size_t bytes);

/* Sweeps now, for want of memory, if this thread can. */
void quarantine_drain(void);

/* Whether sweeping a few pages out of the quarantine costs more than a system call. */
bool quarantine_is_costly(void);

#endif
