/* runtime/base/lock.h: a lock that needs no set-up and nothing from libc. A zero Lock is open. */
#ifndef MSAFE_LOCK_H
#define MSAFE_LOCK_H

#include <stdatomic.h>
#include <stdbool.h>

enum { LOCK_OPEN, LOCK_HELD, LOCK_HELD_WITH_SLEEPERS };

typedef struct {
    atomic_int state;
} Lock;

static inline bool lock_try(Lock *lock) {
    int open = LOCK_OPEN;
    return atomic_compare_exchange_strong(&lock->state, &open, LOCK_HELD);
}

void lock_acquire(Lock *lock);
void lock_release(Lock *lock);

#endif
