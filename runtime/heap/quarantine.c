/* runtime/heap/quarantine.c: the sweep, and when it runs. The next one is due when the memory freed reaches
 * a share of what this one cost, so its time is amortized over the frees, whatever the cost was for, and
 * the quarantine stays in proportion to the memory in use.
 * Other threads keep running: a pointer that they move past the scan loses a detection and nothing else. */
#include "runtime/heap/quarantine.h"

#include "runtime/base/system.h"
#include "runtime/heap/large.h"
#include "runtime/heap/marks.h"
#include "runtime/heap/scan.h"
#include "runtime/heap/slab.h"
#include "runtime/report/options.h"
#include "runtime/report/signals.h"
#include "runtime/stray/stray.h"
#include "runtime/thread.h"

#include <string.h>

#define MIN_BUDGET (512UL << 10)     /* a small heap's quarantine stays in the cache */
#define SMALL_HEAP_FACTOR 4          /* its budget is this many times the cost, */
#define LARGE_HEAP_SHARE 3           /* and a large heap's this share of the cost, */
#define LARGE_HEAP_EXTRA (4UL << 20) /* and this much more */
#define FULL_SWEEP_INTERVAL 16
#define OVERDRAFT_SHARE 4 /* past its budget by this share, a thread waits for the running sweep */

#define PROGRAM_SIGNALS (ALL_SIGNALS & ~SIGNAL_BIT(STOP_SIGNAL))

SlotState quarantine_state = SLOT_FREED_EVEN;
Lock sweep_lock;
size_t sweep_count;

static atomic_size_t charged;
static atomic_size_t budget = MIN_BUDGET;
static atomic_bool much_pinned;
static Scan *sweep_scan;

typedef struct {
    uint8_t due_state; /* of the slots that were freed before the sweep began */
    bool is_full; /* it tests again the runs that were pinned for so long that they gave up their pages */
    size_t pinned_bytes; /* that still occupy memory */
    size_t cost;
} Sweep;

/* Neighbouring live slots are scanned as one range. Only a slot of a page or more can have been protected. */
static void scan_slab(Scan *scan, const Run *run) {
    void (*scan_slots)(Scan *, uintptr_t, uintptr_t) =
        run->slot_size < PAGE_BYTES ? scan_range : scan_guarded;
    for (size_t first = 0; first < run->slots; first += GROUP_SLOTS) {
        uint64_t live = run_group(run, first, SLOT_LIVE);
        uint64_t starts = live & ~(live << 1);
        uint64_t ends = live & ~(live >> 1);
        for (; starts; starts &= starts - 1, ends &= ends - 1)
            scan_slots(scan, run_slot(run, first + __builtin_ctzl(starts)),
                       run_slot(run, first + __builtin_ctzl(ends) + 1));
    }
}

/* A block of moderate size counts in full, as it would come to be resident in a plain build. */
static void scan_block(Scan *scan, const Run *run) {
    size_t size = run->large.history.size;
    size_t full_cost = scan->cost + (size < MAPPED_SIZE ? size : 0);
    scan_large_block(scan, run->base, run->base + size);
    if (scan->cost < full_cost) scan->cost = full_cost;
}

static void scan_live_blocks(Scan *scan) {
    for (const Run *run = runs_newest(); run; run = run->next) {
        if (run->is_old) continue;
        if (!run_is_large(run))
            scan_slab(scan, run);
        else if (run->states[0] == SLOT_LIVE)
            scan_block(scan, run);
    }
    scan_flush(scan);
}

/* A one-based array is held by a pointer just before it. */
static inline bool is_pinned(uintptr_t block, size_t slot_size) {
    size_t reach = MARK_BYTES + slot_size;
    if (reach <= MARKS_WINDOW ? !marks_of(block - MARK_BYTES, reach) : !marks_any(block - MARK_BYTES, reach))
        return false;
    return marks_any(block, slot_size) || stray_went_below(block);
}

/* The pointers that a freed block still holds would hide leaks once its memory is part of a live one. */
static void wipe_slots(Run *run, uint8_t due_state) {
    for (size_t index = 0; index < run->slots && !run->discarded; index++) {
        uintptr_t block = run_slot(run, index);
        if (run->states[index] != due_state || is_pinned(block, run->slot_size)) continue;
        if (run_is_large(run))
            run->discarded = area_discard(block, run->slot_size);
        else
            memset((void *)block, 0, run->slot_size);
    }
}

/* Of the slots `due` in the group at `first`, those that something points into. */
static uint64_t find_pinned(const Run *run, size_t first, uint64_t due) {
    size_t slot_size = run->slot_size;
    uintptr_t group = run_slot(run, first);
    size_t lowest = __builtin_ctzl(due), end = GROUP_SLOTS - __builtin_clzl(due);
    if (!marks_any(group + lowest * slot_size - MARK_BYTES, MARK_BYTES + (end - lowest) * slot_size))
        return 0;
    uint64_t pinned = 0;
    for (; due; due &= due - 1)
        if (is_pinned(group + __builtin_ctzl(due) * slot_size, slot_size)) pinned |= due & -due;
    return pinned;
}

/* Vacates the slots that are due and that nothing points into. Returns how many had to stay. */
static size_t release_slots(Run *run, uint8_t due_state) {
    size_t kept = 0;
    for (size_t first = 0; first < run->slots; first += GROUP_SLOTS) {
        uint64_t due = run_group(run, first, due_state);
        if (!due) continue;
        uint64_t pinned = find_pinned(run, first, due);
        run_set_group(run, first, due & ~pinned, SLOT_VACANT);
        if (!pinned) continue;
        run_set_group(run, first, pinned, quarantine_state);
        kept += __builtin_popcountl(pinned);
    }
    return kept;
}

/* Whether no thread can use the run's pages until a sweep says so. */
static bool is_idle(const Run *run, size_t pinned) {
    return pinned && (run_is_large(run) || slab_is_parked_unused(run));
}

/* Dangling pointers can pin far more than they occupy. Past the budget, runs that hold nothing else give up
 * their pages, and a slab with them the stacks of its blocks. */
static void count_pinned(Sweep *sweep, Run *run, size_t pinned) {
    if (!is_idle(run, pinned))
        run->discarded &= run_is_large(run);
    else if (!run->discarded && sweep->pinned_bytes > budget)
        run->discarded = area_discard(run->base, run_bytes(run));
    run->is_old = run->discarded && pinned;
    if (!run->discarded) sweep->pinned_bytes += pinned * run->slot_size;
    if (!run_is_large(run)) sweep->cost += pinned * run->slot_size / SHADOW_SCALE;
}

static bool sweep_run(Run *run, void *context) {
    Sweep *sweep = context;
    sweep->cost += SEEK_COST;
    if (run->is_old && !sweep->is_full) {
        if (!run_is_large(run)) sweep->cost += run_bytes(run) / SHADOW_SCALE;
        return false;
    }
    /* An old run's slots may be in either state, and were all freed long ago. */
    uint8_t due_state = sweep->due_state;
    for (size_t first = 0; run->is_old && first < run->slots; first += GROUP_SLOTS)
        run_set_group(run, first, run_group(run, first, quarantine_state), due_state);
    if (options.detect_leaks) wipe_slots(run, due_state);
    bool was_vacant = run->states[0] == SLOT_VACANT;
    size_t pinned = release_slots(run, due_state);
    if (!run_is_large(run) && pinned < run->slots && slab_settle(run)) return true;
    count_pinned(sweep, run, pinned);
    return run_is_large(run) && run->states[0] == SLOT_VACANT && (was_vacant || !large_keep_vacant(run));
}

static size_t budget_for(size_t cost) {
    size_t for_speed = cost * SMALL_HEAP_FACTOR;
    size_t for_memory = cost / LARGE_HEAP_SHARE + LARGE_HEAP_EXTRA;
    size_t bytes = for_speed < for_memory ? for_speed : for_memory;
    return bytes < MIN_BUDGET ? MIN_BUDGET : bytes;
}

static void sweep(bool is_full) {
    size_t swept = charged;
    sweep_count++;
    Sweep sweep = {.due_state = quarantine_state,
                   .is_full = is_full || sweep_count % FULL_SWEEP_INTERVAL == 0};
    quarantine_state = sweep.due_state == SLOT_FREED_EVEN ? SLOT_FREED_ODD : SLOT_FREED_EVEN;

    if (!sweep_scan) sweep_scan = system_map(sizeof *sweep_scan);
    sweep_scan->found = marks_add;
    sweep_scan->cost = 0;
    sweep_scan->round++;
    marks_reset();
    sweep_scan->recovers = faults_can_be_recovered();
    if (sweep_scan->recovers)
        set_blocked_signals(PROGRAM_SIGNALS & ~(SIGNAL_BIT(SIGSEGV) | SIGNAL_BIT(SIGBUS)));
    scan_roots(sweep_scan);
    scan_live_blocks(sweep_scan);
    large_forget_vacant();
    runs_filter(sweep_run, &sweep);

    budget = budget_for(sweep_scan->cost + sweep.cost);
    much_pinned = sweep.pinned_bytes > budget / 2 + LARGE_HEAP_EXTRA / 2;
    charged -= swept;
}

static SignalMask block_program_signals(void) {
    return set_blocked_signals(PROGRAM_SIGNALS);
}

SignalMask sweep_lock_acquire(void) {
    SignalMask mask = block_program_signals();
    lock_acquire(&sweep_lock);
    return mask;
}

void sweep_lock_release(SignalMask mask) {
    lock_release(&sweep_lock);
    set_blocked_signals(mask);
}

typedef enum {
    SWEEP_IF_DUE,         /* unless another thread is sweeping */
    SWEEP_IF_DUE_OR_WAIT, /* for that thread */
    SWEEP_ANYWAY,         /* due or not, unless another thread is sweeping */
} Urgency;

static void try_sweep(Urgency urgency) {
    bool wait = urgency == SWEEP_IF_DUE_OR_WAIT;
    SignalMask mask = wait ? sweep_lock_acquire() : block_program_signals();
    if (!wait && !lock_try(&sweep_lock)) {
        set_blocked_signals(mask);
        return;
    }
    if (urgency == SWEEP_ANYWAY || charged >= budget) sweep(urgency == SWEEP_ANYWAY);
    sweep_lock_release(mask);
}

void quarantine_count(size_t bytes) {
    charged += bytes;
}

void quarantine_sweep_if_due(void) {
    size_t total = charged;
    size_t allowed = budget;
    if (total >= allowed)
        try_sweep(total - allowed > allowed / OVERDRAFT_SHARE ? SWEEP_IF_DUE_OR_WAIT : SWEEP_IF_DUE);
}

void quarantine_note_allocation(size_t bytes) {
    if (much_pinned) charged += bytes;
    if (attached_thread) quarantine_sweep_if_due();
}

/* Before the first sweep there is little to gain, and no memory for its tables if malloc has just failed. */
void quarantine_drain(void) {
    if (attached_thread && sweep_scan) try_sweep(SWEEP_ANYWAY);
}

bool quarantine_is_costly(void) {
    return budget > 2 * LARGE_HEAP_EXTRA;
}
