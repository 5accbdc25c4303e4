/* runtime/heap/block.h: allocating and freeing a block of any size. The paths for small blocks are inline,
 * and take no lock. */
#ifndef MSAFE_HEAP_BLOCK_H
#define MSAFE_HEAP_BLOCK_H

#include "runtime/carve/poison.h"
#include "runtime/heap/quarantine.h"
#include "runtime/heap/slab.h"
#include "runtime/stray/stray.h"
#include "runtime/thread.h"

#include <sys/single_threaded.h>

#define CHARGE_BATCH (32UL << 10)

typedef struct ThreadHeap {
    size_t uncharged; /* bytes that this thread freed and the quarantine has not heard of */
    SlabCursor cursors[SIZE_CLASSES];
    SlabCursor slow_cursors[SIZE_CLASSES]; /* used instead with detect_leaks, which closes the fast path */
} ThreadHeap;

/* Null until an attached thread first needs it, and again once the thread is detached. */
extern THREAD_LOCAL ThreadHeap *own_heap;

/* The slot of a live block; `run` is null where there is no such block. */
typedef struct {
    Run *run;
    SlotState *state;
} Slot;

/* The calling thread's cursor for blocks of this size, if it has a slot ready. */
static inline SlabCursor *block_ready_cursor(size_t size) {
    ThreadHeap *heap = own_heap;
    if (size > MAX_SMALL_SIZE || !heap) return NULL;
    SlabCursor *cursor = &heap->cursors[slab_class(size)];
    return cursor->vacant ? cursor : NULL;
}

/* `alignment` is a power of two. Null if there is no memory. */
void *block_allocate(size_t size, size_t alignment, bool zeroed, TraceId allocated);

/* `address` may be any value. */
static inline Slot block_find(uintptr_t address) {
    Run *run = run_at(address);
    if (!run) return (Slot){0};
    size_t index = run_index(run, address);
    if (index >= run->slots || run_slot(run, index) != address ||
        atomic_load_explicit(&run->states[index], memory_order_relaxed) != SLOT_LIVE)
        return (Slot){0};
    return (Slot){run, &run->states[index]};
}

static inline size_t block_size(Slot slot) {
    return run_block_size(slot.run, slot.state - slot.run->states);
}

/* Charges the quarantine with `bytes` and with whatever this thread has left uncharged. */
void block_charge(size_t bytes);

void block_free_large(Run *run, TraceId freed);

/* False if another thread freed the block first. The state is set last, since from then on a sweep may
 * hand the slot out again or destroy its run. */
static inline __attribute__((always_inline)) bool block_free(Slot slot, uintptr_t block, TraceId freed) {
    uint8_t live = SLOT_LIVE;
    if (!__libc_single_threaded && !atomic_compare_exchange_strong(slot.state, &live, SLOT_DYING))
        return false;
    if (program_has_strays) stray_origin_ends(block);
    if (program_poisons) poison_host_ends(block, block_size(slot));
    if (run_is_large(slot.run)) {
        block_free_large(slot.run, freed);
        return true;
    }
    size_t bytes = slot.run->slot_size;
    slab_kill(slot.run, block, freed);
    slot_set(slot.state, quarantine_state);
    ThreadHeap *heap = own_heap;
    if (heap && heap->uncharged + bytes < CHARGE_BATCH)
        heap->uncharged += bytes;
    else
        block_charge(bytes);
    return true;
}

/* Gives a live block's contents a block of another size. Returns the block itself or a new one, in which
 * case the caller frees the old one. Null if there is no memory. */
void *block_resize(Slot slot, uintptr_t block, size_t size, TraceId allocated);

#endif
