/* runtime/heap/large.c: allocates, resizes and kills large blocks, touching as few pages as it can. */
#include "runtime/heap/large.h"

#include "runtime/carve/poison.h"
#include "runtime/heap/backing.h"
#include "runtime/stray/stray.h"

#include <string.h>

#define BULKY_SIZE (4UL << 20)   /* from here on pages are moved rather than copied */
#define UNKEPT_SIZE (32UL << 20) /* from here on glibc never keeps them either */
#define SMALL_STEP_SHARE 8       /* a realloc by less than this share of the size is a small step */
#define MOVING_STEPS 8           /* after this many in a row, the block stays where it is if it can */
#define RESERVE_SHARE 2          /* and gets this share of its size to grow into when it cannot */

/* A block that takes the very place of one of its size finds the same few pages resident. jemalloc would join
 * and split the places, and in time a heap of barely used buffers would be resident throughout. So such runs
 * wait, by size, until the next sweep. run_lock guards the lists. */
static Run *vacant_runs[2 * MAPPED_SIZE / PAGE_BYTES];

/* Null for a size that is not kept. */
static Run **list_for(size_t slot_size) {
    size_t pages = slot_size / PAGE_BYTES;
    return pages < sizeof vacant_runs / sizeof *vacant_runs ? &vacant_runs[pages] : NULL;
}

void large_forget_vacant(void) {
    lock_acquire(&run_lock);
    for (size_t i = 0; i < sizeof vacant_runs / sizeof *vacant_runs; i++) vacant_runs[i] = NULL;
    lock_release(&run_lock);
}

bool large_keep_vacant(Run *run) {
    if (run->discarded || !run->large.is_sparse || !list_for(run->slot_size)) return false;
    lock_acquire(&run_lock);
    run->large.next_vacant = *list_for(run->slot_size);
    *list_for(run->slot_size) = run;
    lock_release(&run_lock);
    return true;
}

/* It is dying until it is live, so that a sweep leaves it alone. */
static Run *take_vacant(size_t slot_size) {
    if (!area_used()) return NULL;
    slot_size = backing_round(slot_size);
    if (!list_for(slot_size)) return NULL;
    lock_acquire(&run_lock);
    Run *run = *list_for(slot_size);
    if (run) {
        *list_for(slot_size) = run->large.next_vacant;
        slot_set(&run->states[0], SLOT_DYING);
    }
    lock_release(&run_lock);
    return run;
}

/* The thread holds the block's own address from before a search for leaks can see it, or it could seem lost.
 */
static void *create_block(size_t size, size_t capacity, size_t alignment, bool zeroed, TraceId allocated,
                          unsigned small_steps) {
    /* jemalloc zeroes by discarding pages, which pays only if many of them then stay untouched. */
    bool zero_lazily = zeroed && size >= MAPPED_SIZE;
    size_t slot_size = align_up(msafe_span(capacity), PAGE_BYTES);
    Run *vacant = alignment <= PAGE_BYTES && !zero_lazily ? take_vacant(slot_size) : NULL;
    Run *run = vacant
                   ? vacant
                   : run_create(slot_size, 1, alignment < PAGE_BYTES ? PAGE_BYTES : alignment, zero_lazily);
    if (!run) return NULL;
    void *block = (void *)run->base;
    __asm__ volatile("" : "+r"(block));
    run->large.history = (BlockHistory){.size = size, .allocated = allocated};
    run->large.small_steps = small_steps;
    shadow_mark(run->base, size);
    if (zeroed && !zero_lazily) memset(block, 0, size);
    slot_set(&run->states[0], SLOT_LIVE);
    if (!vacant) run_publish(run);
    return block;
}

void *large_allocate(size_t size, size_t alignment, bool zeroed, TraceId allocated) {
    return create_block(size, size, alignment, zeroed, allocated, 0);
}

static void transfer(const Run *to, const Run *from, size_t size) {
    size_t pages = align_up(size, PAGE_BYTES);
    if (size >= BULKY_SIZE && area_move(to->base, to->slot_size, from->base, pages)) return;
    memcpy((void *)to->base, (const void *)from->base, size);
}

/* Moving exposes stale pointers, but moving at every small step would make a growing buffer quadratic.
 * A block never shrinks in place: the provers count on a live object keeping the bytes that it had. */
void *large_resize(Run *run, size_t size, TraceId allocated) {
    size_t old_size = run->large.history.size;
    size_t common = size < old_size ? size : old_size;
    bool small_step = size >= old_size && size - old_size < old_size / SMALL_STEP_SHARE;
    unsigned steps = small_step ? run->large.small_steps + 1 : 0;
    bool creeping = steps > MOVING_STEPS;
    if (creeping && msafe_span(size) <= run->slot_size) {
        if (program_has_strays) stray_recall_loans(run->base);
        if (program_poisons) poison_host_ends(run->base, old_size);
        run->large.history = (BlockHistory){.size = size, .allocated = allocated};
        shadow_withhold((Extent){EXTENT_LIVE, run->base, size},
                        (Range){run->base, run->base + msafe_span(old_size)}, false, is_carved);
        return (void *)run->base;
    }
    if (!area_may_commit(size)) return NULL;
    size_t capacity = creeping ? size + size / RESERVE_SHARE : size;
    void *block = create_block(size, capacity, PAGE_BYTES, false, allocated, steps);
    if (block) transfer(run_at((uintptr_t)block), run, common);
    return block;
}

size_t large_kill(Run *run, TraceId freed, bool measure) {
    size_t size = run->large.history.size;
    run->large.history.freed = freed;
    shadow_kill(run->base, size);
    /* A program that counts on free to unmap the block may have left guard pages in it. */
    if (size >= MAPPED_SIZE) area_unprotect(run->base, run->slot_size);
    run->discarded = size >= UNKEPT_SIZE && area_discard(run->base, run->slot_size);
    if (run->discarded) shadow_discard(run->base, run->base + run->slot_size);
    size_t resident = run->discarded ? 0 : run->slot_size;
    if (resident && (measure || size >= MAPPED_SIZE)) resident = area_resident(run->base, run->slot_size);
    run->large.is_sparse = resident <= run->slot_size / 2;
    /* Its head has a page of entries, and its addresses have tables. */
    return resident + PAGE_BYTES + size / PAGE_BYTES;
}
