/* runtime/carve/poison_bounds.c: the windows that poison leaves.
 * Invariant: a live host that has poison does not have its own entry in its first granule. So a local that is
 * marked anew has lost its poison, even if longjmp took away the end of the last one there. */
#include "runtime/carve/poison.h"

#include <stdatomic.h>

bool program_poisons, poison_is_outside_objects;
RangeSet poisoned, unpoisoned;

/* Few roots lie outside the window that they are used for: a pool's base, or a compressor's. */
static _Atomic uintptr_t distant_roots[8];
static atomic_uint distant_count;

bool poison_belongs_to(const Region *region, Extent host) {
    if (!region->left.end || region->host != host.base) return false;
    return host.state != EXTENT_LIVE || in_heap(host.base) ||
           *shadow_entry(host.base) != entry_around(host, host.base);
}

Extent poison_usable_around(Extent host, uintptr_t address) {
    Neighbours found = ranges_around(&poisoned, address);
    bool has_before = poison_belongs_to(&found.before, host);
    bool has_after = poison_belongs_to(&found.after, host);
    if (has_before && address < found.before.left.end) return (Extent){EXTENT_DEAD, 0, 0};
    if (!has_before && !has_after) return host;
    uintptr_t begin = has_before ? found.before.left.end : host.base;
    uintptr_t end = has_after                   ? found.after.left.begin
                    : host.state == EXTENT_LIVE ? host.base + host.size
                                                : ADDRESS_MASK;
    return (Extent){EXTENT_LIVE, begin, end - begin};
}

Extent poison_window_around(Extent host, uintptr_t address) {
    Extent usable = poison_usable_around(host, address);
    if (host.state == EXTENT_LIVE) return usable.size || !host.size ? usable : (Extent){EXTENT_DEAD, 0, 0};
    if (usable.state == EXTENT_DEAD) return usable;
    Range region = ranges_around(&unpoisoned, address).before.left;
    return range_holds(region, address) ? (Extent){EXTENT_LIVE, region.begin, region.end - region.begin}
                                        : host;
}

bool poison_touches(uintptr_t address) {
    uintptr_t granule = align_down(address, MSAFE_GRANULE);
    return ranges_around(&poisoned, granule + MSAFE_GRANULE - 1).before.left.end > granule ||
           ranges_around(&unpoisoned, granule + MSAFE_GRANULE - 1).before.left.end > granule;
}

static void recall(uintptr_t granule) {
    MsafeEntry entry = granule ? *shadow_entry(granule) : 0;
    if (entry && !entry_is_tag(entry) && !is_carved(granule)) shadow_put(granule, UNSURE_ENTRY);
}

bool poison_allow_distant(uintptr_t root, Extent window) {
    const size_t capacity = sizeof distant_roots / sizeof *distant_roots;
    uintptr_t granule = align_down(root, MSAFE_GRANULE);
    size_t gap = granule < window.base ? window.base - granule : granule - window.base;
    if (root > ADDRESS_MASK || gap + window.size >= MSAFE_LARGEST_WINDOW) return false;
    for (size_t i = 0; i < capacity; i++)
        if (distant_roots[i] == granule) return true;
    recall(atomic_exchange(&distant_roots[distant_count++ % capacity], granule));
    return true;
}

void poison_recall_distant(void) {
    for (size_t i = 0; i < sizeof distant_roots / sizeof *distant_roots; i++)
        if (distant_roots[i]) recall(atomic_exchange(&distant_roots[i], 0));
}
