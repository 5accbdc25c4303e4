/* static/relations/runs.h: where the zeros of an object are. The first run of a string gives the attributes
 * "terminated" and "length"; further runs follow what lies beyond its terminator. */
#ifndef MSAFE_RELATIONS_RUNS_H
#define MSAFE_RELATIONS_RUNS_H

#include "static/relations/reach.h"

typedef enum { BYTES_ANY, BYTES_ZERO, BYTES_NONZERO, BYTES_NO_TEXT } Bytes;

/* Updates the runs for a write of `count` bytes, of which there is at least one if they are zeros. For
 * BYTES_NO_TEXT it drops those that are touched. */
void runs_note_write(Course *course, Spot spot, Expr count, Bytes bytes);

/* Starts a run at this spot of a single object, unless one is known to hold it. */
void runs_anchor(Course *course, Spot spot);

/* The Datum.gap of the byte at this spot; may be null. */
Expr runs_gap(Course *course, Spot spot);

typedef struct {
    Expr length; /* to the first zero, or to the object's end */
    Expr slack;  /* not negative just if there is a zero; null if that cannot be told */
} Measure;

/* The spot lies in its object, or is TARGET_UNKNOWN. */
Measure runs_measure(Course *course, Spot spot);

#endif
