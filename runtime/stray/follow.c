/* runtime/stray/follow.c: the switches, and the notes of arguments and results. Those pass through
 * thread-locals, as MemorySanitizer's shadow does. A function takes them as it starts, and keeps them on a
 * stack under the address of its return address, so every call replaces those of the last at its depth. */
#include "runtime/stray/follow.h"

#include "runtime/base/system.h"
#include "runtime/thread.h"

#include <stdatomic.h>

typedef struct {
    MsafePlace place;
    Note note;
} PlacedNote;

/* Enough for a note in every frame of the deepest stack. */
enum { MAX_KEPT = 1 << 20 };

/* Between two reviews, so that those take a small share of the time. */
enum { FEWEST_MOVES = 1 << 16, MOVES_FOR_A_SLOT = 1 << 10 };

bool following;

THREAD_LOCAL long moves_until_review;

static atomic_long open_episodes, threads_with_call_notes;
static Range suspects = {UINTPTR_MAX, 0}; /* around all that there have been */
static MsafeSwitch *_Atomic *const switches = (void *)SPARE_TABLE(SPARE_SWITCHES);
static atomic_uint switch_count, threads_switching;

/* check/entry.S leaves at once if there are none. */
THREAD_LOCAL size_t call_note_count;
THREAD_LOCAL bool has_result_notes;
static THREAD_LOCAL size_t argument_count, kept_count;
static THREAD_LOCAL Note results[MSAFE_RESULT_FIELDS];

/* The arguments that are on their way come first, and the stack of kept notes after them. */
static PlacedNote *call_notes(void) {
    Thread *thread = attached_thread;
    if (thread && !thread->call_notes)
        thread->call_notes = spare_allocate((MSAFE_FOLLOWED_ARGUMENTS + MAX_KEPT) * sizeof(PlacedNote));
    return thread ? thread->call_notes : NULL;
}

static PlacedNote *kept_notes(void) {
    return call_notes() + MSAFE_FOLLOWED_ARGUMENTS;
}

/* ---- Episodes ---- */

/* Whoever changes the count writes until what it wrote is still right, so no lock is needed. */
static void set_switches(void) {
    threads_switching++;
    bool on;
    do {
        on = following = open_episodes > 0;
        for (size_t i = 0; i < switch_count; i++) {
            MsafeSwitch *module_switch = switches[i];
            if (module_switch) module_switch->on = on;
        }
        atomic_thread_fence(memory_order_seq_cst);
    } while (on != (open_episodes > 0));
    threads_switching--;
}

void follow_add_switch(MsafeSwitch *module_switch) {
    if (module_switch->number) return;
    unsigned vacant = 0;
    while (switches[vacant]) vacant++;
    switches[vacant] = module_switch;
    module_switch->number = vacant + 1;
    if (vacant == switch_count) switch_count++;
    if (open_episodes) set_switches();
}

/* The wait is bounded because, after a fork, a thread that was switching is gone. */
void follow_remove_switch(MsafeSwitch *module_switch) {
    if (!module_switch->number) return;
    switches[module_switch->number - 1] = NULL;
    *module_switch = (MsafeSwitch){0};
    for (int tries = 0; threads_switching && tries < PATIENCE; tries++) SYSTEM_CALL(SYS_sched_yield);
}

void follow_begin(Origin *origin, uintptr_t suspect) {
    range_widen(&suspects, suspect);
    moves_until_review = FEWEST_MOVES; /* the suspect has yet to reach a place */
    uint32_t last = origin->episode;
    if (!episode_lasts(last) &&
        __atomic_compare_exchange_n(&origin->episode, &last, episode_new(), false, __ATOMIC_SEQ_CST,
                                    __ATOMIC_SEQ_CST) &&
        ++open_episodes == 1)
        set_switches();
}

void follow_end(Origin *origin) {
    if (origin->episode && episode_lasts(__atomic_exchange_n(&origin->episode, 0, __ATOMIC_SEQ_CST)) &&
        --open_episodes == 0)
        set_switches();
}

void follow_review(void) {
    size_t looked_at = 0;
    if (!threads_with_call_notes && !slots_hold_suspects(&looked_at)) {
        episodes_end_all();
        open_episodes = 0;
        set_switches();
    }
    moves_until_review = (long)looked_at * MOVES_FOR_A_SLOT + FEWEST_MOVES;
}

/* ---- Notes ---- */

static void count_call_notes(size_t arguments, size_t kept) {
    bool had_any = call_note_count;
    if (had_any != (arguments + kept != 0)) threads_with_call_notes += had_any ? -1 : 1;
    argument_count = arguments;
    kept_count = kept;
    call_note_count = arguments + kept;
}

static PlacedNote *find_kept(MsafePlace place) {
    for (size_t left = attached_thread ? kept_count : 0; left; left--) {
        PlacedNote *kept = &kept_notes()[left - 1];
        if (kept->place.context > place.context) break;
        if (kept->place.context == place.context && kept->place.place == place.place) return kept;
    }
    return NULL;
}

/* Those of deeper calls are over. */
static void drop_kept_below(uintptr_t activation) {
    size_t count = attached_thread ? kept_count : 0;
    while (count && kept_notes()[count - 1].place.context < activation) count--;
    count_call_notes(argument_count, count);
}

static void keep(MsafePlace place, Note note) {
    drop_kept_below(place.context);
    PlacedNote *kept = find_kept(place);
    if (!kept && (!note.origin || kept_count == MAX_KEPT || !call_notes())) return;
    *(kept ? kept : &kept_notes()[kept_count]) = (PlacedNote){place, note};
    count_call_notes(argument_count, kept_count + !kept);
}

static void pass(MsafePlace place, Note note) {
    PlacedNote *arguments = note.origin ? call_notes() : NULL;
    if (!arguments) return;
    size_t at = 0;
    while (at < argument_count && arguments[at].place.place != place.place) at++;
    arguments[at] = (PlacedNote){place, note};
    count_call_notes(argument_count + (at == argument_count), kept_count);
}

static Note note_at(MsafePlace place, uintptr_t value) {
    if (place.place >= MSAFE_FIRST_SLOT) return slot_note(place.place, value);
    if (place.place - MSAFE_RESULT < MSAFE_RESULT_FIELDS) return results[place.place - MSAFE_RESULT];
    const PlacedNote *kept = place.place ? find_kept(place) : NULL;
    return kept ? kept->note : (Note){0};
}

static Extent origin_by(Note note, uintptr_t value) {
    Extent origin = note.value == value && note_holds(note) ? shadow_extent(note.origin) : (Extent){0};
    return origin.state == EXTENT_LIVE && origin.base == note.origin ? origin : (Extent){0};
}

Extent follow_origin(MsafePlace source, uintptr_t value) {
    return may_be_suspect(value) ? origin_by(note_at(source, value), value) : (Extent){0};
}

Extent follow_operand_origin(uintptr_t value) {
    for (size_t i = 0; i < argument_count && attached_thread && may_be_suspect(value); i++)
        if (!call_notes()[i].place.context && call_notes()[i].note.value == value)
            return origin_by(call_notes()[i].note, value);
    return (Extent){0};
}

void follow_move(MsafePlace destination, uintptr_t value, uintptr_t origin) {
    if (!may_be_suspect(value)) return;
    const Origin *record = origin ? origin_at(origin) : NULL;
    Note note = record && episode_lasts(record->episode) ? (Note){value, origin, record->episode}
                                                         : (Note){value, 0, 0};
    if (destination.place >= MSAFE_FIRST_SLOT)
        slot_set_note(destination.place, note);
    else if (destination.place >= MSAFE_KEPT_RESULT)
        keep(destination, note);
    else if (destination.place >= MSAFE_RESULT)
        results[destination.place - MSAFE_RESULT] = note;
    else
        pass(destination, note);
    has_result_notes |= note.origin && destination.place - MSAFE_RESULT < MSAFE_RESULT_FIELDS;
    if (note.origin && moves_until_review < FEWEST_MOVES)
        moves_until_review = FEWEST_MOVES; /* a result is brief */
}

/* In the order in which memmove would take them, since the ranges may overlap. */
void follow_copy(uintptr_t destination, uintptr_t source, size_t size, uintptr_t contents) {
    typedef uintptr_t __attribute__((aligned(1), may_alias)) Word;
    uintptr_t lowest = align_down(suspects.begin, MSAFE_GRANULE);
    uintptr_t spread = align_up(suspects.end, MSAFE_GRANULE) - lowest;
    size_t skipped = -source % sizeof(Word);
    size_t count = size > skipped ? (size - skipped) / sizeof(Word) : 0;
    for (size_t i = 0; i < count; i++) {
        size_t offset = skipped + (destination > source ? count - 1 - i : i) * sizeof(Word);
        uintptr_t value = *(const Word *)(contents + offset);
        if (value - lowest < spread && may_be_suspect(value))
            slot_set_note(destination + offset, slot_note(source + offset, value));
    }
}

void follow_entry(uintptr_t function, uintptr_t activation) {
    drop_kept_below(activation + 1);
    for (size_t i = 0; i < argument_count && attached_thread; i++) {
        PlacedNote argument = call_notes()[i];
        if (argument.place.context == function)
            keep((MsafePlace){argument.place.place, activation}, argument.note);
    }
    follow_drop_arguments();
}

void follow_drop_results(void) {
    for (size_t i = 0; i < MSAFE_RESULT_FIELDS; i++) results[i].origin = 0;
    has_result_notes = false;
}

void follow_drop_arguments(void) {
    count_call_notes(0, kept_count);
}
