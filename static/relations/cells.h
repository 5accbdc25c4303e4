/* static/relations/cells.h: reads and writes the contents of objects. The spots have been judged already. */
#ifndef MSAFE_RELATIONS_CELLS_H
#define MSAFE_RELATIONS_CELLS_H

#include "static/relations/runs.h"

/* `unknown` is the result if nothing is known. A pointer that is returned has one target. */
Datum cells_load(Course *course, Spot spot, unsigned size, Datum unknown);

/* `stride` is that of the array which is being filled, or 0. */
void cells_store(Course *course, Spot spot, unsigned size, Datum value, int64_t stride);

/* `count` is not negative. */
void cells_fill(Course *course, Spot spot, Expr count, Bytes bytes);

/* Writes `count` bytes and a terminator, all of which were legal. */
void cells_put_text(Course *course, Spot spot, Expr count, Bytes bytes);

static inline void cells_put_string(Course *course, Spot spot, Expr length) {
    cells_put_text(course, spot, length, BYTES_NONZERO);
}

void cells_copy(Course *course, Spot to, Spot from, Expr count);

/* Puts elements of this size in another order. */
void cells_permute(Course *course, Spot spot, Expr count, int64_t size);

#endif
