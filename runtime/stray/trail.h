/* runtime/stray/trail.h: where the strays that lie inside another live object have gone.
 *
 * Such a stray has the value of an honest pointer, so only its history tells the two apart. While there is
 * one, instrumented code tells us of each pointer that it stores, copies, passes or returns, and we note the
 * places that hold the stray. An access is refused only if its pointer came from a noted place. */
#ifndef MSAFE_TRAIL_H
#define MSAFE_TRAIL_H

#include "runtime/base/caller.h"
#include "runtime/check/question.h"

/* ---- switches.c: whether the program reports its moves. ---- */

/* Zero while no trail is kept. It takes a new value each time, so that older notes lapse. */
extern unsigned trail_period;

/* A module's switch, which its code tests before each move. */
void trail_add_switch(bool *module_switch);
void trail_remove_switch(bool *module_switch);

/* For a new stray inside another live object. */
void trail_begin(void);

/* Reporting moves is slow, so a trail ends when it has used up its steps. */
void trail_spend(long steps);

/* Whether this may be a stray on the trail. */
static inline bool trail_may_hold(uintptr_t value) {
    return trail_period && value <= ADDRESS_MASK && shadow_entry(value)->link == MSAFE_TAG_CONTESTED;
}

/* ---- notes.c: the places that hold strays. A place is a slot's address, or a frame's key. ---- */

typedef enum { NOTE_NONE, NOTE_STRAY, NOTE_HONEST } NoteKind;

typedef struct {
    NoteKind kind;
    uintptr_t author; /* whatever the writer wants to know again */
} Note;

void note_write(uintptr_t place, uintptr_t value, Note note);
Note note_read(uintptr_t place, uintptr_t value);

/* False if no slot in the range has a note. */
bool notes_may_lie_in(uintptr_t begin, size_t size);

/* Follows a copy of memory. With a null source, forgets the destination. */
void notes_copy(uintptr_t destination, uintptr_t source, size_t size);

/* ---- trail.c ---- */

/* Whether `value`, which the calling function got from `source` (abi.h), is a stray. */
bool trail_shows_stray(uintptr_t source, uintptr_t value, Caller caller);

/* The same for an argument of the libc function whose wrapper is running. */
bool trail_shows_stray_operand(uintptr_t value);

/* The slow halves of two cold paths. */
void trail_move(const MoveQuestion *move, Caller caller);
void trail_copy(const OverlapQuestion *copy, Caller caller);

#endif
