/* runtime/stray/trail.h: where the strays that lie inside another live object have gone.
 *
 * Such a stray has the value of an honest pointer, so only its history tells the two apart. While there is
 * one, instrumented code tells us of each pointer that it stores, copies, passes or returns, and we note the
 * places that hold the stray. An access is refused only if its pointer came from a noted place. */
#ifndef MSAFE_TRAIL_H
#define MSAFE_TRAIL_H

#include "runtime/base/caller.h"

#include <stdbool.h>

/* Whether `value`, which the calling function got from `source` (abi.h), is a stray. */
bool trail_shows_stray(uintptr_t source, uintptr_t value, Caller caller);

/* The same for an argument of the libc function whose wrapper is running. */
bool trail_shows_stray_operand(uintptr_t value);

/* Notes whether the `value` that the calling function sends to `destination` (abi.h) is a stray. */
void trail_note_move(uintptr_t destination, uintptr_t value, bool stray, Caller caller);

#endif
