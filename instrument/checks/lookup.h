/* instrument/checks/lookup.h: gets a root's bounds into registers, as seldom as it can. A lookup serves every
 * place that it dominates in its epoch, and rises out of the loops in which nothing is freed. */
#ifndef MSAFE_LOOKUP_H
#define MSAFE_LOOKUP_H

#include "instrument/checks/sources.h"

typedef struct {
    Emitter *emitter;
    Procedure *procedure;
    Sources sources;
    Map near, small, full; /* from roots to their latest lookup */
    Map companions;        /* from displaced roots to the merge of their inputs' roots */
    Map assumptions;       /* from subjects to their tests (assumptions.c) */
    bool on_the_spot;      /* every user gets a lookup of its own, so nothing rests on the epochs */
    bool called_often;
} Lookups;

/* The object starts at `base`, which is `back` bytes before the root. All are i64. */
typedef struct {
    Value base, back, size;
    Value position; /* if they were found outside a loop, the instruction before which that was */
} Bounds;

/* What the small test in runtime/abi.h needs, as i64. `address` is the pointer's, fit for the tables. */
typedef struct {
    Value address, room, link;
} SmallBounds;

/* The value whose address names the object that `pointer` belongs to. */
Value address_of_root(Lookups *lookups, Value pointer);

/* Whether a displaced root is a loop's pointer that is offset only on the way in. That address is then made
 * equal to the pointer wherever it can be, so that near tests serve. */
bool root_is_realigned(const Lookups *lookups, Value root);

/* These leave the emitter before `user`. `pointer` is what is looked up. */

/* An i16: the accessible bytes from `pointer` on, plus MSAFE_END_BIAS. It is right up to MSAFE_NEAR_LIMIT.
 * `followed` says that `user` would fault anyway on a pointer that is no address. */
Value lookup_near(Lookups *lookups, Value pointer, Value user, bool followed);
SmallBounds lookup_small(Lookups *lookups, Value pointer, Value user, bool followed);
Bounds lookup_bounds(Lookups *lookups, Value pointer, Value user);

/* The bounds that the chunk table gives, for a link that is a step. */
Bounds emit_chunk_bounds(Emitter *emitter, Value address, Value link);

/* A guess: the function is called in a loop, or is small enough to be called in one that we cannot see. */
bool is_called_often(const Procedure *procedure);

/* Whether the instruction may run often enough to deserve code for large objects. */
bool may_be_hot(const Lookups *lookups, Value instruction);

/* Whether lookup_bounds would cost nothing, or next to nothing, each time that `user` runs. */
bool bounds_are_at_hand(const Lookups *lookups, Value pointer, Value user);

#endif
