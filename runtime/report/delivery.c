/* runtime/report/delivery.c: gathers, renders and writes one report at a time, on a stack of its own.
 * A program that goes on has each place reported once. A place is known by its pc, which makes a repeat
 * cheap, and by its source position, since inlining and unrolling give one position many pcs. */
#include "runtime/report/delivery.h"

#include "runtime/report/arena.h"
#include "runtime/report/ending.h"
#include "runtime/report/gather.h"
#include "runtime/report/hash.h"
#include "runtime/report/options.h"
#include "runtime/report/output.h"
#include "runtime/report/render.h"
#include "runtime/report/stack_switch.h"
#include "runtime/system.h"

#include <stdatomic.h>

enum { SEEN_BITS = 18, SEEN_SLOTS = 1 << SEEN_BITS };

/* A set of hashes, read without a lock and written under the report lock. Zero marks a free slot. */
typedef _Atomic uint64_t Slot;
static Slot *_Atomic seen;
static size_t seen_count;

static Slot *slot_for(uint64_t key) {
    size_t at = key >> (64 - SEEN_BITS);
    while (seen[at] && seen[at] != key) at = (at + 1) % SEEN_SLOTS;
    return &seen[at];
}

static bool was_seen(uint64_t key) {
    return seen && *slot_for(key) == key;
}

/* Returns whether the key is new. Past half full, a place may be reported again. */
static bool remember(uint64_t key) {
    if (was_seen(key)) return false;
    if (!seen) seen = system_map(SEEN_SLOTS * sizeof *seen);
    if (seen_count++ < SEEN_SLOTS / 2) *slot_for(key) = key;
    return true;
}

static uint64_t pc_key(const Finding *finding) {
    return hash_add(hash_add(0, finding->kind), finding->caller.pc);
}

static bool is_new_position(const Report *report) {
    const Place *place = report->stacks[STACK_OF_ERROR].blamed_place;
    if (!place || !place->line) return true;
    uint64_t key = hash_add(hash_add(hash_add(0, report->finding.kind), place->line), place->column);
    for (const char *letter = place->file; *letter; letter++) key = hash_add(key, (unsigned char)*letter);
    return remember(key);
}

static bool goes_on(const Finding *finding) {
    return !finding->fatal && !options.halt_on_error;
}

static void write_report(void *argument) {
    const Finding *finding = argument;
    const Report *report = gather_report(finding);
    if (goes_on(finding) && !is_new_position(report)) return;
    Output output = output_open();
    Text text = render_report(report, output.colored);
    output_write(output.descriptor, &text);
    output_close(output);
}

void deliver(const Finding *finding) {
    if (goes_on(finding)) {
        fail_at_exit();
        if (was_seen(pc_key(finding))) return;
    }
    if (!reporting_begin()) return;
    if (!goes_on(finding) || remember(pc_key(finding))) {
        arena_open();
        call_on_stack(write_report, (void *)finding, arena_stack());
        arena_close();
    }
    if (!goes_on(finding)) reporting_end_and_die();
    reporting_end();
}
