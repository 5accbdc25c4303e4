/* instrument/checks/lookup.h: gets a root's bounds into registers, as seldom as it can. A lookup serves every
 * place that it dominates in its epoch, and rises out of the loops in which nothing is freed. */
#ifndef MSAFE_LOOKUP_H
#define MSAFE_LOOKUP_H

#include "instrument/checks/sources.h"

typedef struct {
    Emitter *emitter;
    Procedure *procedure;
    Sources sources;
    Map latest;          /* from roots to their latest lookup */
    Map companions;      /* from displaced roots to the merge of their inputs' roots */
    Map assumptions;     /* from subjects to their tests (assumptions.c) */
    bool may_scan_stack; /* as in static/stack_scan.h */
    bool on_the_spot;    /* every user gets a lookup of its own, so nothing rests on the epochs */
} Lookups;

/* The two halves of an entry (runtime/abi.h), as i32. */
typedef struct {
    Value minus_end, minus_size;
} Window;

/* The same as i64, which holds at any distance: the root minus the end, and minus the size. */
typedef struct {
    Value from_end, minus_size;
} Bounds;

/* An i64 address plus `minus_end`, in 32 bits. */
Value emit_low_from_end(Emitter *emitter, Window window, Value address);
Bounds emit_widened(Emitter *emitter, Window window, Value root);

/* The value whose address names the object that `pointer` belongs to. */
Value address_of_root(Lookups *lookups, Value pointer);

/* These leave the emitter before `user`. `pointer` is what is looked up. */

/* Reads the entry on the spot. `followed` says that `user` would fault anyway on a pointer that is no
 * address.
 */
Window lookup_window(Lookups *lookups, Value pointer, Value user, bool followed);

/* `pointer` is the address of `root`, as above. */
Bounds lookup_bounds(Lookups *lookups, Value root, Value pointer, Value user);

/* Whether lookup_bounds would cost nothing; or nothing in the loop around `user`. */
bool bounds_were_found(const Lookups *lookups, Value pointer, Value user);
bool bounds_are_at_hand(const Lookups *lookups, Value pointer, Value user);

#endif
