/* runtime/start.c: starts the runtime's parts in order, and keeps their locks consistent across fork. */
#include "runtime/start.h"

#include "runtime/fault.h"
#include "runtime/heap/heap.h"
#include "runtime/report/report.h"
#include "runtime/system.h"
#include "runtime/unit.h"

#include <stdatomic.h>

/* pthread_atfork itself needs a symbol that a program linked without start files lacks. */
int __register_atfork(void (*prepare)(void), void (*parent)(void), void (*child)(void), void *module);

static void before_fork(void) {
    units_lock();
    heap_before_fork();
    threads_lock();
}

static void after_fork(bool in_child) {
    threads_unlock();
    heap_after_fork(in_child);
    units_unlock();
}

static void after_fork_in_parent(void) {
    after_fork(false);
}

static void after_fork_in_child(void) {
    after_fork(true);
    threads_after_fork_in_child();
    report_after_fork_in_child();
}

void runtime_start(void) {
    enum { COLD, STARTING, STARTED };
    static atomic_int state;
    if (atomic_load_explicit(&state, memory_order_acquire) == STARTED) return;
    int cold = COLD;
    if (!atomic_compare_exchange_strong(&state, &cold, STARTING)) {
        while (atomic_load(&state) != STARTED) SYSTEM_CALL(SYS_sched_yield);
        return;
    }
    shadow_reserve();
    fault_start();
    threads_start();
    atomic_store(&state, STARTED);
    /* These may allocate, which comes back here. */
    report_start();
    __register_atfork(before_fork, after_fork_in_parent, after_fork_in_child, NULL);
}
