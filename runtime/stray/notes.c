/* runtime/stray/notes.c: a hash table of slots, with linear probing, which grows and drops no note that
 * holds. A slot has notes for its last two suspects, since `*(*cursor)++` stores the next before it uses the
 * first. */
#include "runtime/stray/notes.h"

#include "runtime/base/hash.h"
#include "runtime/base/system.h"
#include "runtime/stray/origin.h"

#include <errno.h>
#include <linux/futex.h>
#include <stdatomic.h>
#include <sys/mman.h>

typedef struct {
    uintptr_t slot;
    Note latest, earlier;
} Row;

typedef struct {
    Row *rows;
    unsigned bits;
    size_t used;
} Table;

static Table table;
static void *_Atomic holder; /* of the lock: its thread pointer */
static atomic_uint last_episode, last_ended;
static atomic_uint spoilt_until; /* the episode in which an honest pointer last went unrecorded */
Range noted_slots = {UINTPTR_MAX, 0};

uint32_t episode_new(void) {
    uint32_t episode = ++last_episode;
    if (episode) return episode;
    last_ended = spoilt_until = 0;
    return ++last_episode;
}

bool episode_lasts(uint32_t episode) {
    return episode > last_ended;
}

void episodes_end_all(void) {
    last_ended = last_episode;
}

bool note_holds(Note note) {
    return note.origin && episode_lasts(note.episode) && note.episode > spoilt_until &&
           origin_at(note.origin)->episode == note.episode;
}

void range_widen(Range *range, uintptr_t address) {
    for (uintptr_t seen = range->begin;
         address < seen && !__atomic_compare_exchange_n(&range->begin, &seen, address, true, __ATOMIC_SEQ_CST,
                                                        __ATOMIC_SEQ_CST);)
        continue;
    for (uintptr_t seen = range->end;
         address >= seen && !__atomic_compare_exchange_n(&range->end, &seen, address + 1, true,
                                                         __ATOMIC_SEQ_CST, __ATOMIC_SEQ_CST);)
        continue;
}

/* Fails in a signal handler that interrupted the holder. */
static bool lock(void) {
    void *self = __builtin_thread_pointer();
    for (int tries = 0; tries < PATIENCE; tries++) {
        void *seen = NULL;
        if (atomic_compare_exchange_strong(&holder, &seen, self)) return true;
        if (seen == self) break;
        SYSTEM_CALL(SYS_sched_yield);
    }
    return false;
}

static void unlock(void) {
    holder = NULL;
}

void notes_after_fork_in_child(void) {
    if (!holder) return;
    table = (Table){0};
    unlock();
}

static size_t capacity(const Table *of) {
    return of->rows ? (size_t)1 << of->bits : 0;
}

/* The slot's row, or the empty one that it would get. */
static Row *find(const Table *in, uintptr_t slot) {
    size_t at = hash_index(slot, in->bits);
    while (in->rows[at].slot && in->rows[at].slot != slot) at = (at + 1) % capacity(in);
    return &in->rows[at];
}

static bool row_holds(const Row *row) {
    return note_holds(row->latest) || note_holds(row->earlier);
}

static bool make_room(void) {
    if (table.used < capacity(&table) / 2) return true;
    Table fresh = {.bits = 8};
    for (size_t i = 0; i < capacity(&table); i++) fresh.used += row_holds(&table.rows[i]);
    while (fresh.used > (size_t)1 << fresh.bits >> 2) fresh.bits++;
    fresh.rows = spare_allocate(sizeof(Row) << fresh.bits);
    if (!fresh.rows) return false;
    for (size_t i = 0; i < capacity(&table); i++)
        if (row_holds(&table.rows[i])) *find(&fresh, table.rows[i].slot) = table.rows[i];
    if (table.rows) SYSTEM_CALL(SYS_madvise, table.rows, sizeof(Row) << table.bits, MADV_DONTNEED);
    table = fresh;
    return true;
}

Note slot_note(uintptr_t slot, uintptr_t value) {
    Note note = {value, 0, 0};
    if (!table.used || !lock()) return note;
    const Row *row = find(&table, slot);
    if (row->earlier.value == value) note = row->earlier;
    if (row->latest.value == value) note = row->latest;
    unlock();
    return note;
}

/* Without the lock a note cannot be cancelled, and then none of the open episodes' can be believed. */
static bool lock_to_change(void) {
    if (lock()) return true;
    spoilt_until = last_episode;
    return false;
}

void slot_set_note(uintptr_t slot, Note note) {
    if ((!note.origin && !table.used) || !lock_to_change()) return;
    Row *row = !note.origin || make_room() ? find(&table, slot) : NULL;
    if (row && (row->slot || note.origin)) {
        range_widen(&noted_slots, slot);
        table.used += !row->slot;
        *row = (Row){slot, note, row->latest.value == note.value ? row->earlier : row->latest};
    }
    unlock();
}

/* The slot may lie in memory that is gone, so the kernel compares it; a futex does so for half a word. */
static bool slot_holds(uintptr_t slot, Note note) {
    if (!note_holds(note) || slot % sizeof(uint32_t)) return note_holds(note);
    long result = SYSTEM_CALL(SYS_futex, slot, FUTEX_CMP_REQUEUE_PRIVATE, 0, 0, slot, (uint32_t)note.value);
    return result != -EAGAIN && result != -EFAULT;
}

bool slots_hold_suspects(size_t *looked_at) {
    if (!lock()) return true;
    bool found = false;
    for (; *looked_at < capacity(&table) && !found; ++*looked_at) {
        const Row *row = &table.rows[*looked_at];
        found = slot_holds(row->slot, row->latest) || slot_holds(row->slot, row->earlier);
    }
    unlock();
    return found;
}

void slot_forget_notes(uintptr_t slot) {
    if (!table.used || !lock_to_change()) return;
    Row *row = find(&table, slot);
    *row = (Row){.slot = row->slot};
    unlock();
}
