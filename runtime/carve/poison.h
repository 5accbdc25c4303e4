/* runtime/carve/poison.h: bytes that a program has put out of use through ASan's interface. Poison belongs to
 * addresses, not to pointers, and is a set of ranges. The bytes of a declared object take none. A host is a
 * live object, or unknown memory. */
#ifndef MSAFE_CARVE_POISON_H
#define MSAFE_CARVE_POISON_H

#include "runtime/carve/carve.h"
#include "runtime/carve/ranges.h"

/* Set before the first byte is poisoned. */
extern bool program_poisons;
extern bool poison_is_outside_objects;

/* Set for each chunk in which a window may end before its host does. */
static inline bool *poison_edge_near(uintptr_t address) {
    return (bool *)SPARE_TABLE(SPARE_POISON_EDGES) + (address & ADDRESS_MASK) / SHADOW_CHUNK_SPAN;
}

void poison(uintptr_t begin, uintptr_t end, Caller caller);
void unpoison(uintptr_t begin, uintptr_t end, Caller caller);

/* Forgets that the bytes were ever poisoned. The caller holds carve_lock. */
void poison_lift(uintptr_t begin, uintptr_t end);

/* The same for a heap block, and it takes the lock. */
void poison_host_ends(uintptr_t base, size_t size);

/* What a refused access is to be reported against; STORAGE_NONE if poison is not the cause. */
Object poison_describe(Extent host, uintptr_t root, uintptr_t address, size_t size);

/* ---- For the slow path (poison_bounds.c), which uses no vector register ---- */

extern RangeSet poisoned, unpoisoned;

/* Whether the region is about this host, and not an earlier one in its place. */
bool poison_belongs_to(const Region *region, Extent host);

/* As much of the host around `address` as has no poison; dead if the address has. */
Extent poison_usable_around(Extent host, uintptr_t address);

/* The same, as far as it may go into the shadow. In unknown memory that is the region that was unpoisoned. */
Extent poison_window_around(Extent host, uintptr_t address);

/* Whether a granule of unknown memory has a byte that is poisoned, or was unpoisoned. */
bool poison_touches(uintptr_t address);

/* A window is normally found, and taken back, in the granules that it overlaps. This notes one that is about
 * to go into another; false if it may not. */
bool poison_allow_distant(uintptr_t root, Extent window);
void poison_recall_distant(void);

#endif
