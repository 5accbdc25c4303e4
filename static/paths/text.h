/* static/paths/text.h: how libc reads a terminated string, narrow or wide. Every byte that it reads is
 * judged. */
#ifndef MSAFE_PATHS_TEXT_H
#define MSAFE_PATHS_TEXT_H

#include "static/paths/call.h"

typedef struct {
    int operand;
    Datum pointer;
    Datum limit;    /* in characters; no width if there is none */
    unsigned unit;  /* zero for the call's */
    bool tentative; /* the function may stop sooner, so to leave the object is only doubtful */
} Subject;

typedef struct {
    Datum length; /* the characters before the stop or the limit */
    Datum stop;   /* no width at the limit, or if it is a guess */
    bool guessed;
} Scanned;

Scanned call_scan(Call *call, Subject subject, Stops stops);
Scanned call_measure(Call *call, Subject subject); /* up to the terminator */

static inline Subject string_argument(const Call *call, unsigned index) {
    return (Subject){.operand = (int)index, .pointer = call_pointer(call, index)};
}

/* Judges a string, and copies it if all of it is known; else null. */
const char *call_known_text(Call *call, unsigned index);

/* Of a string that has been scanned as far as `index`. */
Datum call_character_at(Call *call, Subject subject, uint64_t index);

#endif
