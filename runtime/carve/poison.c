/* runtime/carve/poison.c: poisons and unpoisons regions.
 * Invariant: no byte is poisoned that ASan would have left usable. It keeps only a usable prefix of each
 * eight bytes, and programs that work under it may depend on the rounding. */
#include "runtime/carve/poison.h"

#include "runtime/carve/owners.h"
#include "runtime/report/trace.h"
#include "runtime/start.h"

enum { ASAN_GRANULE = 8 };

/* Of one region. Poison costs memory, and programs poison reservations that they will never fill. */
#define MOST_POISONED (64UL << 20)

bool program_poisons;

/* Inline checks trust the bounds of an unpoisoned region, so it gives up the bytes being poisoned. */
static void trim(Piece *region, uintptr_t begin, uintptr_t end) {
    if (!piece_is(region, PIECE_UNPOISONED) || piece_end(region) <= begin || region->base >= end) return;
    if (region->base >= begin) {
        region->size = piece_end(region) > end ? piece_end(region) - end : 0;
        region->base = end;
        return;
    }
    region->size = begin - region->base;
    uintptr_t near = region->size > MSAFE_NEAR_LIMIT ? begin - MSAFE_NEAR_LIMIT : region->base;
    Stretch stretch;
    FOR_STRETCHES (stretch, at, near, begin)
        if (stretch.owner == region) owners_assign(at, stretch.end, region);
}

/* Only a pointer into a carved granule leads to the runtime, and the likeliest one is the host's base. */
static void divert_base(Extent host) {
    if (host.state == EXTENT_LIVE && !is_carved(host.base)) owners_assign(host.base, host.base + 1, NULL);
}

static void poison_in_host(Extent host, uintptr_t begin, uintptr_t end, TraceId trace) {
    if (end - begin > MOST_POISONED) end = begin + MOST_POISONED;
    if (host.state == EXTENT_LIVE && end >= host.base + host.size)
        end = host.base + host.size;
    else if (!piece_is(owner_at(end), PIECE_POISONED))
        end = align_down(end, ASAN_GRANULE);
    if (begin >= end) return;
    program_poisons = true;
    Piece *region =
        piece_create((Piece){.base = begin, .size = end - begin, .ended = trace, .state = PIECE_POISONED});
    Stretch stretch;
    FOR_STRETCHES (stretch, at, begin, end) {
        trim(stretch.owner, begin, end);
        if (!piece_object(stretch.owner)) owners_assign(at, stretch.end, region);
    }
    piece_release(region, 1);
    divert_base(host);
}

void poison(uintptr_t begin, uintptr_t end, Caller caller) {
    runtime_start();
    TraceId trace = trace_record(caller);
    lock_acquire(&carve_lock);
    Extent host = host_at(begin);
    if (host.state == EXTENT_LIVE || (host.state == EXTENT_UNKNOWN && end <= ADDRESS_MASK))
        poison_in_host(host, begin, end, trace);
    lock_release(&carve_lock);
}

void unpoison(uintptr_t begin, uintptr_t end, Caller caller) {
    if (!program_poisons || begin >= end) return;
    TraceId trace = trace_record(caller);
    lock_acquire(&carve_lock);
    Extent host = host_at(begin);
    if (host.state == EXTENT_LIVE && end > host.base + host.size) end = host.base + host.size;
    bool whole_host = host.state == EXTENT_LIVE && begin == host.base && end == host.base + host.size;
    Piece *region = piece_create((Piece){
        .base = begin, .size = end > begin ? end - begin : 0, .begun = trace, .state = PIECE_UNPOISONED});
    Stretch stretch;
    FOR_STRETCHES (stretch, at, align_down(begin, ASAN_GRANULE), end) {
        if (!piece_is_region(stretch.owner)) continue;
        if (whole_host)
            owners_erase(at, stretch.end);
        else if (stretch.end > begin || stretch.owner->state == PIECE_POISONED)
            owners_assign(at, stretch.end, region);
    }
    piece_release(region, 1);
    lock_release(&carve_lock);
}
