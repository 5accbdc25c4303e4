/* static/relations/shape.h: the graph of a world's objects: its canonical numbering, and the moves of objects
 * into and out of summaries. world.h explains the pool. */
#ifndef MSAFE_RELATIONS_SHAPE_H
#define MSAFE_RELATIONS_SHAPE_H

#include "static/relations/world.h"

/* The objects with state that the registers, the inputs and these variables lead to, in the order found. */
TargetList shape_reachable(const World *world, Targets variables);

/* Numbers the dynamic ones among them, single objects first. */
Redirections shape_numbering(const World *world, TargetList objects);

/* Drops the objects that cannot be reached, and numbers the rest, so that isomorphic worlds look alike. With
 * `fold`, the objects that are only reached through others of their kind, or through arrays, first go into
 * summaries, which leaves finitely many shapes. */
void shape_tidy(World *world, bool fold);

/* Equal for tidy worlds whose single objects are alike and are pointed to alike. */
uint64_t shape_key(const World *world);

static inline uint64_t shape_hash(uint64_t hash, uint64_t more) {
    hash = (hash ^ more) * 0x9e3779b97f4a7c15U;
    return hash ^ hash >> 29;
}

/* Whether the holder has one of the pool's references to an object. */
bool object_pools(const Object *holder, Target id);

/* To be called before the pool gains a reference to one of these. */
void shape_enter_pool(World *world, Targets targets);
void shape_pool_cell(World *world, Target holder, size_t cell);

/* The pool's one reference to an unshared single object has left it. */
void shape_leave_pool(World *world, Target id);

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
