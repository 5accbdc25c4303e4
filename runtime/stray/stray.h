/* runtime/stray/stray.h: pointers that left a function, or went to memory, while outside their object. The
 * address of such a stray names the wrong object, so we remember its origin. Nothing here waits for a lock or
 * uses a vector register. */
#ifndef MSAFE_STRAY_H
#define MSAFE_STRAY_H

#include "runtime/shadow/shadow.h"

/* Set before the first is recorded. */
extern bool program_has_strays;

typedef enum {
    STRAY_SUSPECT, /* it is followed (follow.h) if it lies in another live object, and its origin has no idiom
                    */
    STRAY_IDIOM,   /* it is not followed */
    STRAY_IN_CARVING, /* nor is its granule's entry changed */
} StrayKind;

void stray_record(uintptr_t value, Extent origin, StrayKind kind);

/* The stray has been used within its origin, which makes it an idiom. */
void stray_note_use(uintptr_t value, Extent origin);

/* Lets inline tests pass from the stray's granule to `window`, a part of its origin, while that lives. */
void stray_lend(uintptr_t value, Extent origin, MsafeEntry window);

/* Takes back the windows that the object at `base` has lent, since its bounds change. */
void stray_recall_loans(uintptr_t base);

/* The object at `base` dies. */
void stray_origin_ends(uintptr_t base);

/* The object that the latest stray in this granule came from, if it had this value: dead, with its base and
 * size, if it has died since. Otherwise unknown. */
Extent stray_origin(uintptr_t value);

/* Whether the latest stray in the granule is still being followed. */
bool stray_is_followed_near(uintptr_t address);

/* Whether a stray of the live object `origin` may ever have pointed into [begin, end]. It errs towards yes.
 */
bool stray_may_reach(Extent origin, uintptr_t begin, uintptr_t end);

/* Whether `root`, whose address names `own`, may be a stray of `origin` that has moved unseen. */
bool stray_may_come_from(Extent origin, uintptr_t root, Extent own);

/* Whether the object that is or last was at `base` has had a stray below it. */
bool stray_went_below(uintptr_t base);

/* Has the runtime told when the locals of this frame of the pool die. False if it has been left
 * (frames/locate.c). */
bool frame_watch(uintptr_t base);

#endif
