/* runtime/heap/large.c: allocates, resizes and kills large blocks, touching as few pages as it can. */
#include "runtime/heap/large.h"

#include "runtime/carve/poison.h"
#include "runtime/stray/stray.h"

#include <string.h>

#define MAPPED_SIZE (128UL << 10) /* from here on glibc may give a block a mapping of its own */
#define BULKY_SIZE (4UL << 20)    /* from here on pages are moved rather than copied */
#define UNKEPT_SIZE (32UL << 20) /* from here on glibc never keeps them either */
#define SMALL_STEP_SHARE 8        /* a realloc by less than this share of the size is a small step */
#define MOVING_STEPS 8            /* after this many in a row, the block stays where it is if it can */
#define RESERVE_SHARE 2           /* and gets this share of its size to grow into when it cannot */

static Run *create_block(size_t size, size_t capacity, size_t alignment, bool zeroed, TraceId allocated) {
    /* jemalloc zeroes by discarding pages, which pays only if many of them then stay untouched. */
    bool zero_lazily = zeroed && size >= MAPPED_SIZE;
    alignment = alignment < PAGE_BYTES ? PAGE_BYTES : alignment;
    Run *run = run_create(align_up(msafe_span(capacity), PAGE_BYTES), 1, alignment, zero_lazily);
    if (!run) return NULL;
    run->large.history = (BlockHistory){.size = size, .allocated = allocated};
    shadow_mark(run->base, size);
    if (zeroed && !zero_lazily) memset((void *)run->base, 0, size);
    slot_set(&run->states[0], SLOT_LIVE);
    return run;
}

/* From here on the thread holds the block's own address, or a search for leaks could find it lost. */
static void *publish(Run *run) {
    void *block = (void *)run->base;
    __asm__ volatile("" : "+r"(block));
    run_publish(run);
    return block;
}

void *large_allocate(size_t size, size_t alignment, bool zeroed, TraceId allocated) {
    Run *run = create_block(size, size, alignment, zeroed, allocated);
    return run ? publish(run) : NULL;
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
        shadow_withhold((Extent){EXTENT_LIVE, run->base, size}, (Range){run->base, run->base + msafe_span(old_size)}, false, is_carved);
        return (void *)run->base;
    }
    if (!area_may_commit(size)) return NULL;
    size_t capacity = creeping ? size + size / RESERVE_SHARE : size;
    Run *moved = create_block(size, capacity, PAGE_BYTES, false, allocated);
    if (!moved) return NULL;
    moved->large.small_steps = steps;
    void *block = publish(moved);
    transfer(moved, run, common);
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
    if (!run->discarded && !measure && size < MAPPED_SIZE) return run->slot_size;
    /* Its head has a page of entries, and its addresses have tables. */
    return (run->discarded ? 0 : area_resident(run->base, run->slot_size)) + PAGE_BYTES + size / PAGE_BYTES;
}
