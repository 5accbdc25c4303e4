/* runtime/carve/poison.c: poisons and unpoisons regions. Poisoning takes back the windows that overlap the
 * region, so it costs what has been filled. Unpoisoning leaves the shadow to the slow path.
 * Invariant: no byte is poisoned that ASan would have left usable. It keeps only a usable prefix of each
 * eight bytes, and programs that work under it may depend on the rounding. */
#include "runtime/carve/poison.h"

#include "runtime/carve/owners.h"
#include "runtime/report/trace.h"
#include "runtime/start.h"
#include "runtime/stray/stray.h"

enum { ASAN_GRANULE = 8 };

/* Outside managed memory every entry has to be replaced once, and programs poison reservations that they will
 * never fill. So this much is replaced at most, either side of a region's start. */
#define MOST_WITHHELD (64UL << 20)

void poison_lift(uintptr_t begin, uintptr_t end) {
    if (!program_poisons) return;
    ranges_erase(&poisoned, (Range){begin, end});
    ranges_erase(&unpoisoned, (Range){begin, end});
}

static bool overlaps(const RangeSet *set, Range range) {
    return range.begin < range.end && ranges_around(set, range.end - 1).before.left.end > range.begin;
}

void poison_host_ends(uintptr_t base, size_t size) {
    Range block = {base, base + size};
    if (!overlaps(&poisoned, block) && !overlaps(&unpoisoned, block)) return;
    lock_acquire(&carve_lock);
    poison_lift(block.begin, block.end);
    lock_release(&carve_lock);
}

/* The granules that may hold a window which overlaps the range. */
static Range windows_around(Extent host, Range range) {
    Extent first = poison_window_around(host, range.begin);
    Extent last = poison_window_around(host, range.end - 1);
    if (first.state == EXTENT_LIVE) range.begin = first.base;
    if (last.state == EXTENT_LIVE) range.end = last.base + last.size;
    if (host.state == EXTENT_LIVE && range.end == host.base + host.size) range.end++;
    return range;
}

static void withhold(Extent host, Range windows, uintptr_t begin) {
    Range nearby = {begin - windows.begin > MOST_WITHHELD ? begin - MOST_WITHHELD : windows.begin,
                    windows.end - begin > MOST_WITHHELD ? begin + MOST_WITHHELD : windows.end};
    shadow_withhold(host, windows, false, is_carved);
    if (!is_managed(begin)) shadow_withhold(host, nearby, true, is_carved);
    poison_recall_distant();
    if (host.state == EXTENT_LIVE && program_has_strays) stray_recall_loans(host.base);
}

static bool is_poisoned(Extent host, uintptr_t address) {
    return poison_usable_around(host, address).state == EXTENT_DEAD;
}

static void poison_in_host(Extent host, Range range, TraceId trace) {
    if (host.state == EXTENT_LIVE && range.end >= host.base + host.size)
        range.end = host.base + host.size;
    else if (!is_poisoned(host, range.end))
        range.end = align_down(range.end, ASAN_GRANULE);
    if (range.begin >= range.end) return;
    program_poisons = true;
    poison_is_outside_objects |= host.state != EXTENT_LIVE;
    *poison_edge_near(range.begin) = true;
    if (in_pool(host.base)) frame_watch(host.base);
    if (host.state == EXTENT_LIVE && !in_heap(host.base) &&
        *shadow_entry(host.base) == entry_around(host, host.base))
        poison_lift(host.base, host.base + host.size);
    Range windows = windows_around(host, range);
    ranges_erase(&unpoisoned, range);
    Stretch stretch;
    FOR_STRETCHES (stretch, at, range.begin, range.end)
        if (!piece_object(stretch.owner))
            ranges_add(&poisoned, (Region){{at, stretch.end}, range, host.base, trace});
    withhold(host, windows, range.begin);
}

void poison(uintptr_t begin, uintptr_t end, Caller caller) {
    runtime_start();
    TraceId trace = trace_record(caller);
    lock_acquire(&carve_lock);
    Extent host = shadow_extent(begin);
    if (host.state == EXTENT_LIVE || (host.state == EXTENT_UNKNOWN && end <= ADDRESS_MASK))
        poison_in_host(host, (Range){begin, end}, trace);
    lock_release(&carve_lock);
}

void unpoison(uintptr_t begin, uintptr_t end, Caller caller) {
    if (!program_poisons || begin >= end) return;
    TraceId trace = trace_record(caller);
    lock_acquire(&carve_lock);
    Extent host = shadow_extent(begin);
    if (host.state == EXTENT_LIVE && end > host.base + host.size) end = host.base + host.size;
    Range range = {begin, end};
    if (end <= ADDRESS_MASK) *poison_edge_near(end) = true;
    if (host.state == EXTENT_LIVE && begin == host.base && end == host.base + host.size)
        poison_lift(begin, end);
    else if (begin < end && (ranges_erase(&poisoned, (Range){align_down(begin, ASAN_GRANULE), end}) ||
                             overlaps(&unpoisoned, range)))
        ranges_add(&unpoisoned, (Region){range, range, host.base, trace});
    lock_release(&carve_lock);
}

Object poison_describe(Extent host, uintptr_t root, uintptr_t address, size_t size) {
    const Object none = {.storage = STORAGE_NONE};
    if (host.state == EXTENT_DEAD || (host.state == EXTENT_LIVE && !extent_holds(host, address, 1)))
        return none;
    Extent usable = poison_usable_around(host, address);
    uintptr_t first = usable.state == EXTENT_DEAD ? address : usable.base + usable.size;
    if (usable.state == EXTENT_UNKNOWN || first - address >= size || !is_poisoned(host, first)) return none;
    Region region = ranges_around(&unpoisoned, root).before;
    if (range_holds(region.left, root) && poison_belongs_to(&region, host))
        return (Object){STORAGE_HEAP,
                        LIFE_LIVE,
                        CARVED_REGION,
                        region.left.begin,
                        region.left.end - region.left.begin,
                        .allocated = region.trace};
    region = ranges_around(&poisoned, first).before;
    return (Object){STORAGE_HEAP,
                    LIFE_FREED,
                    CARVED_REGION,
                    region.named.begin,
                    region.named.end - region.named.begin,
                    .freed = region.trace};
}
