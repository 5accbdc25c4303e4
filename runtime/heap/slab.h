/* runtime/heap/slab.h: small blocks. A thread owns one slab of each size class that it uses, and takes its
 * vacant slots in address order. A slot's last four bytes name the stack that allocated its block, and
 * once that is freed its first four name the stack that did so. */
#ifndef MSAFE_HEAP_SLAB_H
#define MSAFE_HEAP_SLAB_H

#include "runtime/heap/run.h"

#define MAX_SLOT_SIZE (16UL << 10)
#define MAX_SMALL_SIZE (MAX_SLOT_SIZE - sizeof(TraceId))
#define SIZE_CLASSES 56
#define CLASS_STEP_BITS 3                 /* eight classes to each doubling, but no closer than a granule */
#define INLINE_SIZE (4UL * MSAFE_GRANULE) /* below it, shadow is written without a call */

/* A thread's position in the slab that it owns. All zero: it owns none. */
typedef struct {
    uint64_t vacant; /* the slots of the current group that it has yet to take */
    Run *run;
    size_t first; /* of the group */
} SlabCursor;

static inline unsigned slab_class(size_t size) {
    size_t last_byte = size + sizeof(TraceId) - 1;
    unsigned shift = 63 - __builtin_clzl(last_byte | MSAFE_GRANULE << CLASS_STEP_BITS) - CLASS_STEP_BITS;
    return ((shift - MSAFE_GRANULE_SHIFT) << CLASS_STEP_BITS) + (last_byte >> shift);
}

/* The first class for `size` whose slots all have `alignment`, which is at most a page. */
unsigned slab_aligned_class(size_t size, size_t alignment);

static inline TraceId *slot_trace(const Run *run, uintptr_t block) {
    return (TraceId *)(block + run->slot_size) - 1;
}

/* Takes the cursor's next slot, which must exist, for a live block. */
static inline void *slab_allocate(SlabCursor *cursor, size_t size, TraceId allocated) {
    Run *run = cursor->run;
    size_t index = cursor->first + __builtin_ctzl(cursor->vacant);
    cursor->vacant &= cursor->vacant - 1;
    uintptr_t block = run_slot(run, index);
    /* Slots come back from the quarantine cold, and the next ones are about to be written. */
    __builtin_prefetch((char *)block + 4 * run->slot_size, 1);
    __builtin_prefetch(shadow_entry(block + 8 * run->slot_size), 1);
    *slot_trace(run, block) = allocated;
    run->slab.sizes[index] = size;
    slot_set(&run->states[index], SLOT_LIVE);

    if (size - 1 < INLINE_SIZE - 1)
        fill_few(shadow_entry(block), size / MSAFE_GRANULE, msafe_window_entry(block, size));
    else
        shadow_mark(block, size);
    return (void *)block;
}

static inline void slab_kill(const Run *run, uintptr_t block, TraceId freed) {
    size_t last_byte = run->slot_size - 1;
    *(TraceId *)block = freed;
    if (last_byte < INLINE_SIZE)
        fill_few(shadow_entry(block), last_byte / MSAFE_GRANULE, MSAFE_DEAD_ENTRY);
    else
        shadow_kill(block, last_byte);
}

/* Moves a cursor that has run out to more vacant slots. False if there is no memory. */
bool slab_refill(SlabCursor *cursor, unsigned size_class);

/* Gives up the cursor's slab, if it has one, for other threads to use. */
void slab_leave(SlabCursor *cursor);

/* After a sweep: lists the slab if it has room, or returns true if it is empty and can be destroyed. */
bool slab_settle(Run *run);

/* Whether no thread will take the slab, and it has no live block. */
bool slab_is_parked_unused(const Run *run);

/* Of the block in a slot that is not vacant. Its stacks are lost once its pages are discarded. */
BlockHistory slab_history(const Run *run, size_t index);

#endif
