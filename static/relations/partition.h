/* static/relations/partition.h: the worlds at one point. Those that differ in shape or in a flag are kept
 * apart while they are few, since a join would forget which went with which. */
#ifndef MSAFE_RELATIONS_PARTITION_H
#define MSAFE_RELATIONS_PARTITION_H

#include "static/relations/course.h"

typedef enum {
    POINT_PLAIN, /* a few worlds are left as they are, and every small constant is a flag */
    POINT_CYCLE, /* objects are folded, and only what is always a constant is a flag */
} Point;

/* The worlds have the same registers in the same order. */
Worlds partition_reduce(Analysis *analysis, Worlds worlds, Point point);

/* One of the worlds that together are to cover all that come round to a point. */
typedef struct {
    World world;
    uint64_t key;
    unsigned rounds;
    bool pending;                  /* it has grown since it was last followed */
    size_t first_guess, end_guess; /* those made when it was */
} Invariant;

typedef LIST(Invariant) Invariants;

/* Grows an invariant, if need be, to cover a world that was reduced for POINT_CYCLE. Fails if that has been
 * needed too often. */
bool partition_cover(Analysis *analysis, Invariants *invariants, World world);

/* The same for one invariant, whatever its key. */
bool invariant_cover(Analysis *analysis, Invariant *invariant, World world);

#endif
