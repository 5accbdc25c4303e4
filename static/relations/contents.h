/* static/relations/contents.h: finds the runs, the series and the pristine bytes of an object. */
#ifndef MSAFE_RELATIONS_CONTENTS_H
#define MSAFE_RELATIONS_CONTENTS_H

#include "static/relations/world.h"

/* Whether the bytes from `span.low` to `span.high` are all as they began; and zeros, too. */
bool is_pristine(const Object *object, Span span);
bool is_pristine_zero(const Object *object, Span span);

static inline bool series_are_alike(const Series *first, const Series *second) {
    return first->origin == second->origin && first->stride == second->stride &&
           first->size == second->size && !first->targets == !second->targets;
}

/* Null if there is none. */
const Series *object_series_like(const Object *object, const Series *pattern);
const Run *object_run(const Object *object, int64_t role);

/* What a series like `pattern` would hold in an object whose bytes there are pristine zeros; fails if not. */
bool object_zero_series(const World *world, const Object *object, const Series *pattern, Series *zeros);

Spans pristine_in_both(const Object *first, const Object *second);

#endif
