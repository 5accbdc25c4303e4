/* runtime/stray/follow.h: where the strays that lie inside another live object have gone.
 *
 * Such a suspect has the value of an honest pointer, so only its provenance tells the two apart. While there
 * is one, instrumented code tells us of each pointer that it stores, copies, passes or returns, and a note
 * goes with the suspect. An access is refused only if its root came from a place with a note for that very
 * value. An origin's suspects are followed until one on that side is used legally, the origin dies, or no
 * place holds a suspect. */
#ifndef MSAFE_FOLLOW_H
#define MSAFE_FOLLOW_H

#include "runtime/stray/notes.h"
#include "runtime/stray/origin.h"
#include "runtime/thread.h"

/* Whether any suspect is being followed. */
extern bool following;

/* A module's switch, which its code tests before each move. The caller holds the units' lock. */
void follow_add_switch(MsafeSwitch *module_switch);
void follow_remove_switch(MsafeSwitch *module_switch);

void follow_begin(Origin *origin, uintptr_t suspect);
void follow_end(Origin *origin);

/* Ends all episodes if no place holds a suspect any longer. check/entry.S counts the moves between two
 * reviews, which decides what they cost and not what they find. */
void follow_review(void);
extern THREAD_LOCAL long moves_until_review;

static inline bool may_be_suspect(uintptr_t value) {
    return value <= ADDRESS_MASK && *shadow_entry(value) == MSAFE_SUSPECT_ENTRY;
}

/* The origin of `value`, if the note of the place that it came from shows it to be a suspect; else unknown.
 */
Extent follow_origin(MsafePlace source, uintptr_t value);

/* The same for an argument of the libc function whose wrapper is running. */
Extent follow_operand_origin(uintptr_t value);

/* `value` goes to `destination`, as a stray of the object at `origin`, or with zero as an honest pointer. */
void follow_move(MsafePlace destination, uintptr_t value, uintptr_t origin);

/* `size` bytes go from `source` to `destination`. They can be read at `contents`, which is one of the two. */
void follow_copy(uintptr_t destination, uintptr_t source, size_t size, uintptr_t contents);

/* Hands a function that has just been called the notes of its arguments. */
void follow_entry(uintptr_t function, uintptr_t activation);

/* Comes before a call that may lead to plain code, which cancels no note of an earlier result. */
void follow_drop_results(void);

/* Forgets the notes of arguments that no callee has taken. */
void follow_drop_arguments(void);

#endif
