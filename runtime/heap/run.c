/* runtime/heap/run.c: creates, lists and destroys runs. */
#include "runtime/heap/run.h"

#include "runtime/heap/backing.h"

Run **runs_by_page;
Lock run_lock;

static Run *_Atomic newest;

/* The table comes before the area's first page, so that run_at need not test for it. */
static void map_table_once(void) {
    if (area_used()) return;
    lock_acquire(&run_lock);
    if (!runs_by_page) runs_by_page = area_map_table(AREA_BYTES / PAGE_BYTES * sizeof(Run *));
    lock_release(&run_lock);
}

static BackingUse use_of(const Run *run) {
    return run_is_large(run) ? BACKING_LARGE : BACKING_SLABS;
}

Run *run_create(size_t slot_size, size_t slots, size_t alignment, bool zeroed) {
    map_table_once();
    size_t states = align_up(slots, GROUP_SLOTS);
    Run *run = (Run *)backing_take(BACKING_RECORDS, sizeof(Run) + states, _Alignof(Run), true);
    if (!run) return NULL;
    run->slot_size = slots > 1 ? slot_size : backing_round(slot_size);
    run->reciprocal = slots > 1 ? UINT32_MAX / slot_size + 1 : 0;
    run->slots = slots;
    for (size_t i = slots; i < states; i++) slot_set(&run->states[i], SLOT_ABSENT);
    run->base = backing_take(use_of(run), run_bytes(run), alignment, zeroed);
    if (run->base) return run;
    backing_give(BACKING_RECORDS, (uintptr_t)run, 0);
    return NULL;
}

static void set_pages(const Run *run, Run *value) {
    Run **entries = &runs_by_page[(run->base - MSAFE_HEAP_BASE) / PAGE_BYTES];
    size_t pages = run_is_large(run) ? 1 : run_bytes(run) / PAGE_BYTES;
    for (size_t i = 0; i < pages; i++) entries[i] = value;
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

Run *run_around(uintptr_t address) {
    Run *run = run_at(address);
    if (!run) run = newest;
    while (run && address - run->base >= run->slots * run->slot_size) run = run->next;
    return run;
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
