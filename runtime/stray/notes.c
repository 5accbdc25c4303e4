/* runtime/stray/notes.c: a cache of the places that strays were moved to. A note that is pushed out costs a
 * detection and nothing else.
 *
 * A note outlasts the storing of other values in its place, since a function may still hold what it loaded
 * from there. It lapses with its trail and with its stray's record: only while both last are we sure to hear
 * of an honest pointer of the same value going there. */
#include "runtime/stray/notes.h"

#include "runtime/base/hash.h"
#include "runtime/shadow/spare.h"
#include "runtime/stray/stray.h"
#include "runtime/stray/switches.h"

#include <stdatomic.h>

typedef struct {
    uintptr_t place, value;
    unsigned period, record;
    Note note;
} Entry;

enum {
    ENTRY_BITS = 14,
    ENTRY_COUNT = 1 << ENTRY_BITS,
    SLOT = sizeof(void *),
    WORDS_IN_A_STEP = 8, /* of the trail */
    MOST_COPIED = 32,    /* further notes of one copy are dropped */
};

static Entry *const entries = (Entry *)SPARE_NOTES;
_Static_assert(ENTRY_COUNT * sizeof(Entry) <= SPARE_TABLE_BYTES, "the notes fit");

/* The slots that have ever had a note lie in [lowest_slot, highest_slot]. */
static _Atomic uintptr_t lowest_slot = UINTPTR_MAX, highest_slot;

static Entry *entry_of(uintptr_t place) {
    return &entries[hash_index(place, ENTRY_BITS)];
}

static void widen_slots(uintptr_t slot) {
    for (uintptr_t seen = lowest_slot;
         slot < seen && !atomic_compare_exchange_weak(&lowest_slot, &seen, slot);)
        continue;
    for (uintptr_t seen = highest_slot;
         slot > seen && !atomic_compare_exchange_weak(&highest_slot, &seen, slot);)
        continue;
}

static void put(Entry entry) {
    if (entry.place <= ADDRESS_MASK) widen_slots(entry.place);
    *entry_of(entry.place) = entry;
}

void note_write(uintptr_t place, uintptr_t value, Note note) {
    if (note.kind != NOTE_NONE)
        put((Entry){place, value, trail_period, stray_version(value), note});
    else if (entry_of(place)->place == place && entry_of(place)->value == value)
        entry_of(place)->place = 0;
}

Note note_read(uintptr_t place, uintptr_t value) {
    Entry entry = *entry_of(place);
    bool holds = entry.place == place && entry.value == value && entry.period == trail_period &&
                 entry.record == stray_version(value);
    return holds ? entry.note : (Note){NOTE_NONE, 0};
}

bool notes_may_lie_in(uintptr_t begin, size_t size) {
    return begin <= highest_slot && begin + size > lowest_slot;
}

/* Calls `visit` on the entries of the aligned slots in a range, by slot or by entry, whichever are fewer. */
static void visit_range(uintptr_t begin, size_t size, void (*visit)(Entry *entry, void *context),
                        void *context) {
    if (!notes_may_lie_in(begin, size)) return;
    size_t probes = size / SLOT < ENTRY_COUNT ? size / SLOT : ENTRY_COUNT;
    trail_spend((long)probes / WORDS_IN_A_STEP);
    for (size_t i = 0; i < probes; i++) {
        uintptr_t slot = align_up(begin, SLOT) + i * SLOT;
        Entry *entry = probes == ENTRY_COUNT ? &entries[i] : entry_of(slot);
        if ((probes == ENTRY_COUNT || entry->place == slot) && entry->place - begin <= size - SLOT)
            visit(entry, context);
    }
}

/* The ranges may overlap, so the source's notes are set aside first. */
typedef struct {
    size_t count;
    Entry entries[MOST_COPIED];
} Batch;

static void set_aside(Entry *entry, void *context) {
    Batch *batch = context;
    if (entry->period == trail_period && batch->count < MOST_COPIED) batch->entries[batch->count++] = *entry;
}

static void forget(Entry *entry, void *context) {
    (void)context;
    entry->place = 0;
}

void notes_copy(uintptr_t destination, uintptr_t source, size_t size) {
    Batch batch;
    batch.count = 0;
    if (source) visit_range(source, size, set_aside, &batch);
    visit_range(destination, size, forget, NULL);
    for (Entry *entry = batch.entries; entry < batch.entries + batch.count; entry++) {
        entry->place += destination - source;
        if (entry->place % SLOT == 0) put(*entry);
    }
}
