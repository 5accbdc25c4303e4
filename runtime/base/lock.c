/* runtime/base/lock.c: the lock of lock.h, on a futex. */
#include "runtime/base/lock.h"

#include "runtime/base/system.h"

#include <linux/futex.h>

void lock_acquire(Lock *lock) {
    if (lock_try(lock)) return;
    while (atomic_exchange(&lock->state, LOCK_HELD_WITH_SLEEPERS))
        SYSTEM_CALL(SYS_futex, &lock->state, FUTEX_WAIT_PRIVATE, LOCK_HELD_WITH_SLEEPERS);
}

void lock_release(Lock *lock) {
    if (atomic_exchange(&lock->state, LOCK_OPEN) == LOCK_HELD_WITH_SLEEPERS)
        SYSTEM_CALL(SYS_futex, &lock->state, FUTEX_WAKE_PRIVATE, 1);
}
