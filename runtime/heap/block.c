/* runtime/heap/block.c: the slow paths of allocating and freeing, and each thread's part of the heap. */
#include "runtime/heap/block.h"

#include "runtime/base/system.h"
#include "runtime/heap/heap.h"
#include "runtime/heap/large.h"
#include "runtime/report/options.h"
#include "runtime/start.h"

#include <string.h>

THREAD_LOCAL ThreadHeap *own_heap;

/* Null while the thread is not attached. */
static ThreadHeap *bind_heap(void) {
    if (own_heap) return own_heap;
    Thread *thread = current_thread();
    if (!thread) return NULL;
    if (!thread->heap) thread->heap = system_map(sizeof(ThreadHeap));
    /* A thread that fork left behind may have been halfway through changing a cursor. Its slabs are lost. */
    *thread->heap = (ThreadHeap){0};
    return own_heap = thread->heap;
}

static SlabCursor *cursor_of(ThreadHeap *heap, unsigned size_class) {
    return &(options.detect_leaks ? heap->slow_cursors : heap->cursors)[size_class];
}

void heap_detach(Thread *thread) {
    if (!own_heap) return;
    own_heap = NULL;
    for (unsigned size_class = 0; size_class < SIZE_CLASSES; size_class++)
        slab_leave(cursor_of(thread->heap, size_class));
    quarantine_count(thread->heap->uncharged);
}

static void *allocate_small(size_t size, size_t alignment, TraceId allocated) {
    unsigned size_class = alignment > MSAFE_GRANULE ? slab_aligned_class(size, alignment) : slab_class(size);
    ThreadHeap *heap = bind_heap();
    SlabCursor borrowed = {0};
    SlabCursor *cursor = heap ? cursor_of(heap, size_class) : &borrowed;
    if (!cursor->vacant) {
        if (!slab_refill(cursor, size_class)) return NULL;
        quarantine_note_allocation(__builtin_popcountl(cursor->vacant) * cursor->run->slot_size);
    }
    void *block = slab_allocate(cursor, size, allocated);
    slab_leave(&borrowed);
    return block;
}

static void *try_allocate(size_t size, size_t alignment, bool zeroed, TraceId allocated) {
    if (size > MAX_SMALL_SIZE || alignment > PAGE_BYTES) {
        quarantine_note_allocation(size);
        return large_allocate(size, alignment, zeroed, allocated);
    }
    void *block = allocate_small(size, alignment, allocated);
    return block && zeroed ? memset(block, 0, size) : block;
}

void *block_allocate(size_t size, size_t alignment, bool zeroed, TraceId allocated) {
    runtime_start();
    if (alignment >= AREA_BYTES || !area_may_commit(size)) return NULL;
    void *block = try_allocate(size, alignment, zeroed, allocated);
    if (block) return block;
    quarantine_drain();
    return try_allocate(size, alignment, zeroed, allocated);
}

void *block_resize(Slot slot, uintptr_t block, size_t size, TraceId allocated) {
    if (run_is_large(slot.run) && size > MAX_SMALL_SIZE) {
        void *resized = large_resize(slot.run, size, allocated);
        if (resized) return resized;
    }
    void *moved = block_allocate(size, MSAFE_GRANULE, false, allocated);
    size_t old_size = block_size(slot);
    return moved ? memcpy(moved, (const void *)block, size < old_size ? size : old_size) : NULL;
}

void block_charge(size_t bytes) {
    ThreadHeap *heap = bind_heap();
    if (!heap) { /* this thread may hold the lock of the thread list, which a sweep needs */
        quarantine_count(bytes);
        return;
    }
    quarantine_count(heap->uncharged + bytes);
    heap->uncharged = 0;
    quarantine_sweep_if_due();
}

void block_free_large(Run *run, TraceId freed) {
    size_t bytes = large_kill(run, freed, quarantine_is_costly());
    slot_set(&run->states[0], quarantine_state);
    /* The block's address is still in a register, so a sweep that it brings on waits for the next allocation.
     */
    quarantine_count(bytes);
}
