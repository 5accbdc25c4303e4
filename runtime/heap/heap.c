/* runtime/heap/heap.c: describes blocks for reports, and carries the heap's locks across fork. */
#include "runtime/heap/heap.h"

#include "runtime/heap/backing.h"
#include "runtime/heap/leak/check.h"
#include "runtime/heap/quarantine.h"
#include "runtime/heap/slab.h"

#include <stdlib.h>
#include <sys/single_threaded.h>

static bool locked_for_fork;

static Object describe_slot(const Run *run, size_t index) {
    uint8_t state = run->states[index];
    if (state == SLOT_VACANT) return (Object){.storage = STORAGE_NONE};
    BlockHistory history = run_is_large(run) ? run->large.history : slab_history(run, index);
    return (Object){.storage = STORAGE_HEAP,
                    .life = state == SLOT_LIVE ? LIFE_LIVE : LIFE_FREED,
                    .base = run_slot(run, index),
                    .size = history.size,
                    .allocated = history.allocated,
                    .freed = history.freed};
}

Object heap_describe(uintptr_t address) {
    lock_acquire(&sweep_lock);
    const Run *run = run_around(address);
    Object object = run ? describe_slot(run, run_index(run, address)) : (Object){.storage = STORAGE_NONE};
    lock_release(&sweep_lock);
    if (object.storage == STORAGE_NONE && shadow_extent(address).state == EXTENT_DEAD)
        return (Object){.storage = STORAGE_HEAP, .life = LIFE_FREED};
    return object;
}

size_t heap_live_bytes(void) {
    size_t bytes = 0;
    SignalMask mask = sweep_lock_acquire();
    for (const Run *run = runs_newest(); run; run = run->next)
        for (size_t index = 0; index < run->slots; index++)
            if (run->states[index] == SLOT_LIVE) bytes += run_block_size(run, index);
    sweep_lock_release(mask);
    return bytes;
}

size_t heap_sweep_count(void) {
    return sweep_count;
}

void heap_purge(void) {
    quarantine_drain();
}

void heap_check_leaks_at_exit(void) {
    leak_check(CHECK_AT_EXIT, (uintptr_t)exit);
}

/* Like glibc, take no lock for a lone thread, which may be forking in a handler that interrupted malloc. */
void heap_before_fork(void) {
    if (__libc_single_threaded) return;
    lock_acquire(&sweep_lock);
    backing_before_fork();
    lock_acquire(&run_lock);
    locked_for_fork = true;
}

void heap_after_fork(bool in_child) {
    if (!locked_for_fork) return;
    locked_for_fork = false;
    lock_release(&run_lock);
    backing_after_fork(in_child);
    if (in_child) leak_ignore_inherited();
    lock_release(&sweep_lock);
}
