/* static/relations/shape.h: the graph of a world's objects: what can be reached, and its canonical numbering.
 */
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

#endif
