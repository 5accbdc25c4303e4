/* static/relations/series.h: what is known of all the elements in a stretch of an array. The stretch grows as
 * a loop fills the array, and shrinks as one frees what it points to. */
#ifndef MSAFE_RELATIONS_SERIES_H
#define MSAFE_RELATIONS_SERIES_H

#include "static/relations/reach.h"

bool series_covers(Course *course, const Series *series, Expr offset, unsigned size);

/* Whether none of its elements has any of these bytes. */
bool series_misses(Course *course, const Series *series, Expr offset, Expr count);

/* The value of an element that the object's series `index` covers. A pointer gets one target. */
Datum series_load(Course *course, Spot spot, size_t index);

/* Returns whether a series now covers the element. */
bool series_store(Course *course, Spot spot, unsigned size, Datum value, int64_t stride);

/* As a block is freed, takes the element that points to it out of its series, if it is at one end. */
void series_withdraw(Course *course, Target block);

#endif
