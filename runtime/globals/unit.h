/* runtime/globals/unit.h: the loaded instrumented units, with their globals and thread-locals. */
#ifndef MSAFE_UNIT_H
#define MSAFE_UNIT_H

#include "runtime/thread.h"

/* Finds the global or thread-local whose span holds `address`. */
bool unit_find_object(uintptr_t address, MsafeObject *found);

/* Marks the calling thread's thread-locals, and forgets those of a thread that is gone. */
void units_attach(void);
void units_detach(Thread *thread);

void units_lock(void);
void units_unlock(void);

#endif
