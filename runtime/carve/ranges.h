/* runtime/carve/ranges.h: a set of disjoint ranges of addresses, as a treap (Seidel and Aragon, "Randomized
 * search trees"). Writers hold carve_lock. Readers take no lock and use no vector register. */
#ifndef MSAFE_CARVE_RANGES_H
#define MSAFE_CARVE_RANGES_H

#include "runtime/base/address.h"
#include "runtime/base/caller.h"

/* What is left of the bytes that one call named. */
typedef struct {
    Range left; /* empty for no region */
    Range named;
    uintptr_t host; /* its base; zero in unknown memory */
    TraceId trace;
} Region;

typedef struct {
    struct RangeNode *root;
    unsigned version; /* odd during a change */
} RangeSet;

/* The last region that begins at or before an address, and the first that begins after it. */
typedef struct {
    Region before, after;
} Neighbours;

/* Finds none in a signal handler that has interrupted a change. */
Neighbours ranges_around(const RangeSet *set, uintptr_t address);

/* Returns whether there were any. */
bool ranges_erase(RangeSet *set, Range range);

/* Replaces what overlaps it. */
void ranges_add(RangeSet *set, Region region);

static inline bool range_holds(Range range, uintptr_t address) {
    return address - range.begin < range.end - range.begin;
}

#endif
