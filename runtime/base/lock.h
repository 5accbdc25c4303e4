/* runtime/base/lock.h: a lock that needs no set-up and nothing from libc. A zero Lock is open. */
#ifndef MSAFE_LOCK_H
#define MSAFE_LOCK_H

#include <stdatomic.h>
#include <stdbool.h>

typedef struct {
    atomic_int state; /* 0 open, 1 held, 2 held with sleepers */
} Lock;

static inline bool lock_try(Lock *lock) {
    int open = 0;
    return atomic_compare_exchange_strong(&lock->state, &open, 1);
}

void lock_acquire(Lock *lock);
void lock_release(Lock *lock);

#endif
