/* runtime/heap/slab.c: size classes, and how slabs pass between threads and the lists of their classes. */
#include "runtime/heap/slab.h"

#include "runtime/heap/peek.h"

#define MIN_SLAB_BYTES (32UL << 10)
#define MIN_SLAB_SLOTS 8
#define WORTHWHILE_SHARE 16 /* a slab is listed when one slot in this many is vacant */

static LIST_HEAD(, Run) listed[SIZE_CLASSES];

static size_t class_slot_size(unsigned size_class) {
    unsigned steps = 1U << CLASS_STEP_BITS;
    unsigned doublings = size_class < steps ? 0 : size_class / steps - 1;
    return (size_t)(size_class - doublings * steps + 1) << (doublings + MSAFE_GRANULE_SHIFT);
}

unsigned slab_aligned_class(size_t size, size_t alignment) {
    unsigned size_class = slab_class(size);
    while (class_slot_size(size_class) % alignment != 0) size_class++;
    return size_class;
}

static Run *create_slab(unsigned size_class) {
    size_t slot_size = class_slot_size(size_class);
    size_t bytes = MIN_SLAB_BYTES;
    while (bytes < MIN_SLAB_SLOTS * slot_size) bytes *= 2;
    Run *run = run_create(slot_size, bytes / slot_size, PAGE_BYTES, false);
    if (!run) return NULL;
    run->slab.place = SLAB_OWNED;
    run->slab.size_class = size_class;
    shadow_rest(run->base, run->base + run_bytes(run));
    run_publish(run);
    return run;
}

/* The caller holds run_lock. */
static void move_slab(Run *run, SlabPlace place) {
    if (run->slab.place == place) return;
    if (run->slab.place == SLAB_LISTED) LIST_REMOVE(run, slab.link);
    if (place == SLAB_LISTED) LIST_INSERT_HEAD(&listed[run->slab.size_class], run, slab.link);
    run->slab.place = place;
}

static Run *exchange_slab(Run *used_up, unsigned size_class) {
    lock_acquire(&run_lock);
    if (used_up) move_slab(used_up, SLAB_PARKED);
    Run *run = LIST_FIRST(&listed[size_class]);
    if (run) move_slab(run, SLAB_OWNED);
    lock_release(&run_lock);
    return run ? run : create_slab(size_class);
}

static bool seek_vacant(SlabCursor *cursor, Run *run, size_t first) {
    for (; first < run->slots; first += GROUP_SLOTS) {
        *cursor = (SlabCursor){run_group(run, first, SLOT_VACANT), run, first};
        if (cursor->vacant) return true;
    }
    return false;
}

bool slab_refill(SlabCursor *cursor, unsigned size_class) {
    Run *run = cursor->run;
    size_t first = cursor->first + GROUP_SLOTS;
    while (!run || !seek_vacant(cursor, run, first)) {
        *cursor = (SlabCursor){0};
        run = exchange_slab(run, size_class);
        if (!run) return false;
        slab_leave(cursor); /* jemalloc may have called malloc, and that have filled this very cursor */
        first = 0;
    }
    return true;
}

void slab_leave(SlabCursor *cursor) {
    if (!cursor->run) return;
    lock_acquire(&run_lock);
    move_slab(cursor->run, SLAB_LISTED);
    lock_release(&run_lock);
    *cursor = (SlabCursor){0};
}

static size_t count_vacant(const Run *run) {
    size_t count = 0;
    for (size_t first = 0; first < run->slots; first += GROUP_SLOTS)
        count += __builtin_popcountl(run_group(run, first, SLOT_VACANT));
    return count;
}

/* The count is taken under the lock, since an owner could fill the slab and park it in between. */
bool slab_settle(Run *run) {
    bool empty = false;
    lock_acquire(&run_lock);
    if (run->slab.place != SLAB_OWNED) {
        size_t vacant = count_vacant(run);
        empty = vacant == run->slots;
        move_slab(run, !empty && vacant * WORTHWHILE_SHARE >= run->slots ? SLAB_LISTED : SLAB_PARKED);
    }
    lock_release(&run_lock);
    return empty;
}

bool slab_is_parked_unused(const Run *run) {
    if (__atomic_load_n(&run->slab.place, __ATOMIC_ACQUIRE) != SLAB_PARKED) return false;
    for (size_t first = 0; first < run->slots; first += GROUP_SLOTS)
        if (run_group(run, first, SLOT_LIVE) || run_group(run, first, SLOT_DYING)) return false;
    return true;
}

BlockHistory slab_history(const Run *run, size_t index) {
    uintptr_t block = run_slot(run, index);
    BlockHistory history = {.size = run->slab.sizes[index]};
    if (run->slot_size < PAGE_BYTES)
        history.allocated = *slot_trace(run, block);
    else
        peek(&history.allocated, (uintptr_t)slot_trace(run, block), sizeof(TraceId));
    if (run->states[index] != SLOT_LIVE) peek(&history.freed, block, sizeof(TraceId));
    return history;
}
