/* runtime/start.c: starts the runtime's parts in order, and keeps their locks consistent across fork. */
#include "runtime/start.h"

#include "runtime/base/system.h"
#include "runtime/carve/carve.h"
#include "runtime/check/question.h"
#include "runtime/globals/unit.h"
#include "runtime/heap/heap.h"
#include "runtime/report/options.h"
#include "runtime/report/report.h"
#include "runtime/shadow/shadow.h"
#include "runtime/stray/notes.h"

#include <asm/prctl.h>
#include <stdatomic.h>

/* pthread_atfork itself needs a symbol that a program linked without start files lacks. */
int __register_atfork(void (*prepare)(void), void (*parent)(void), void (*child)(void), void *module);

enum { COLD, STARTING, STARTED };
static atomic_int state;

bool program_is_being_relocated;

static void before_fork(void) {
    lock_acquire(&carve_lock);
    units_lock();
    heap_before_fork();
    threads_lock();
}

static void after_fork(bool in_child) {
    threads_unlock();
    heap_after_fork(in_child);
    units_unlock();
    lock_release(&carve_lock);
}

static void after_fork_in_parent(void) {
    after_fork(false);
}

static void after_fork_in_child(void) {
    after_fork(true);
    threads_after_fork_in_child();
    notes_after_fork_in_child();
    report_after_fork_in_child();
}

/* A static program has no thread pointer yet. Ours are all zero at first, so zeroed memory will do for the
 * thread-locals until libc sets up the real ones. */
static void lend_thread_pointer(void) {
    const size_t room_below = 256UL << 20; /* for the thread-locals; address space only */
    uintptr_t current = 0;
    SYSTEM_CALL(SYS_arch_prctl, ARCH_GET_FS, &current);
    if (current) return;
    void **block = (void **)((char *)system_map(room_below + PAGE_BYTES) + room_below);
    *block = (void *)block;
    SYSTEM_CALL(SYS_arch_prctl, ARCH_SET_FS, block);
}

void __msafe_resolver_begin(void) {
    if (atomic_load(&state) != COLD) return;
    program_is_being_relocated = true;
    shadow_reserve();
    lend_thread_pointer();
}

void runtime_start(void) {
    if (atomic_load_explicit(&state, memory_order_acquire) == STARTED) return;
    int cold = COLD;
    if (!atomic_compare_exchange_strong(&state, &cold, STARTING)) {
        while (atomic_load(&state) != STARTED) SYSTEM_CALL(SYS_sched_yield);
        return;
    }
    program_is_being_relocated = false;
    shadow_reserve();
    threads_start();
    atomic_store(&state, STARTED);
    /* These may allocate, which comes back here. */
    report_start();
    __register_atfork(before_fork, after_fork_in_parent, after_fork_in_child, NULL);
}

void runtime_finish(void) {
    if (options.print_stats)
        runtime_warn("statistics: %zu slow-path calls, %zu sweeps", slow_path_calls, heap_sweep_count());
    heap_check_leaks_at_exit();
}
