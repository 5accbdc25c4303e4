/* runtime/heap/run.c: creates, lists and destroys runs. */
#include "runtime/heap/run.h"

#include "runtime/heap/backing.h"

Run **runs_by_page, **runs_by_stretch;
Lock run_lock;

static Run *_Atomic newest;

/* The table comes before the area's first page, so that run_at need not test for it. */
static void map_table_once(void) {
    if (area_used()) return;
    lock_acquire(&run_lock);
    if (!runs_by_stretch) runs_by_stretch = area_map_table(AREA_BYTES / STRETCH_BYTES * sizeof(Run *));
    if (!runs_by_page) runs_by_page = area_map_table(AREA_BYTES / PAGE_BYTES * sizeof(Run *));
    lock_release(&run_lock);
}

static BackingUse use_of(const Run *run) {
    return run_is_large(run) ? BACKING_LARGE : BACKING_SLABS;
}

Run *run_create(size_t slot_size, size_t slots, size_t alignment, bool zeroed) {
    map_table_once();
    size_t states = align_up(slots, GROUP_SLOTS);
    size_t sizes = slots > 1 ? slots * sizeof(uint16_t) : 0;
    Run *run = (Run *)backing_take(BACKING_RECORDS, sizeof(Run) + states + sizes, _Alignof(Run), true);
    if (!run) return NULL;
    run->slot_size = slots > 1 ? slot_size : backing_round(slot_size);
    run->reciprocal = slots > 1 ? UINT32_MAX / slot_size + 1 : 0;
    run->slots = slots;
    if (sizes) run->slab.sizes = (uint16_t *)&run->states[states];
    for (size_t i = slots; i < states; i++) slot_set(&run->states[i], SLOT_ABSENT);
    run->base = backing_take(use_of(run), run_bytes(run), alignment, zeroed);
    if (run->base) return run;
    backing_give(BACKING_RECORDS, (uintptr_t)run, 0);
    return NULL;
}

static void set_pages(const Run *run, Run *value) {
    size_t begin = run->base - MSAFE_HEAP_BASE;
    size_t end = begin + run_bytes(run);
    runs_by_page[begin / PAGE_BYTES] = value;
    for (size_t at = begin; at < end;) {
        if (at % STRETCH_BYTES == 0 && end - at >= STRETCH_BYTES) {
            runs_by_stretch[at / STRETCH_BYTES] = value;
            at += STRETCH_BYTES;
        } else {
            runs_by_page[at / PAGE_BYTES] = value;
            at += PAGE_BYTES;
        }
    }
}

/* Puts a chain of runs, whose last link is `end`, in front of the others. */
static void prepend(Run *first, Run **end) {
    *end = newest;
    while (!atomic_compare_exchange_weak(&newest, end, first)) continue;
}

void run_publish(Run *run) {
    set_pages(run, run);
    prepend(run, &run->next);
}

Run *runs_newest(void) {
    return newest;
}

static void destroy(Run *run) {
    set_pages(run, NULL);
    backing_give(use_of(run), run->base, run->discarded ? 0 : run_bytes(run));
    backing_give(BACKING_RECORDS, (uintptr_t)run, 0);
}

void runs_filter(bool (*is_spent)(Run *run, void *context), void *context) {
    Run *kept = atomic_exchange(&newest, NULL);
    Run **link = &kept;
    while (*link) {
        Run *run = *link;
        if (is_spent(run, context)) {
            *link = run->next;
            destroy(run);
        } else {
            link = &run->next;
        }
    }
    if (kept) prepend(kept, link);
}
