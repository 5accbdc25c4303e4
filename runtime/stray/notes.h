/* runtime/stray/notes.h: the slots of memory that suspects (follow.h) have been stored in. */
#ifndef MSAFE_NOTES_H
#define MSAFE_NOTES_H

#include "runtime/base/address.h"

/* A pointer of this value is a stray of the object at `origin`; or, if that is zero, it is honest. */
typedef struct {
    uintptr_t value, origin;
    uint32_t episode;
} Note;

/* How often to yield to a thread that a signal may have parked, or fork left behind, before giving up. */
enum { PATIENCE = 1 << 14 };

/* Never zero, which never lasts. */
uint32_t episode_new(void);
bool episode_lasts(uint32_t episode);
void episodes_end_all(void);

/* Whether it is about a stray whose episode lasts. */
bool note_holds(Note note);

Note slot_note(uintptr_t slot, uintptr_t value);
void slot_set_note(uintptr_t slot, Note note);
void slot_forget_notes(uintptr_t slot);

/* Whether any slot still has the value that its note is about. */
bool slots_hold_suspects(size_t *looked_at);

/* Around the slots that have ever had a note; check/entry.S passes over copies outside it. */
extern Range noted_slots;

/* Makes it hold an address. Other threads may be doing so too. */
void range_widen(Range *range, uintptr_t address);

void notes_after_fork_in_child(void);

#endif
