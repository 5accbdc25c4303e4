/* runtime/shadow/overlay.c: the entries that the slow path writes, and the truth beneath them.
 * The heap keeps its own records. Elsewhere the entry that marking or killing wrote is the record, so an
 * entry that is laid over it leaves it in a cover. A cover counts only while its overlay is still in the
 * shadow. */
#include "runtime/shadow/shadow.h"

typedef struct {
    MsafeEntry own, overlay;
} Cover;

static bool any_cover;

static MsafeEntry load(const MsafeEntry *entry) {
    return __atomic_load_n(entry, __ATOMIC_ACQUIRE);
}

static Cover *cover_of(uintptr_t address) {
    return any_cover ? sparse_find(SPARE_COVERS, address, sizeof(Cover)) : NULL;
}

static MsafeEntry beneath(MsafeEntry entry, const Cover *cover) {
    if (entry_is_tag(entry) && entry < MSAFE_EMPTY_ENTRY) return cover ? load(&cover->own) : 0;
    return entry && cover && entry == load(&cover->overlay) ? load(&cover->own) : entry;
}

static MsafeEntry own_entry(uintptr_t address) {
    for (;;) {
        MsafeEntry entry = load(shadow_entry(address));
        MsafeEntry own = beneath(entry, cover_of(address));
        if (entry == load(shadow_entry(address))) return own;
    }
}

static Extent extent_in(MsafeEntry own, uintptr_t address) {
    if (own == MSAFE_EMPTY_ENTRY) return (Extent){EXTENT_LIVE, align_down(address, MSAFE_GRANULE), 0};
    if (!own || entry_is_tag(own)) return (Extent){own ? EXTENT_DEAD : EXTENT_UNKNOWN, 0, 0};
    return entry_window(own, address);
}

Extent shadow_extent(uintptr_t address) {
    if (address > ADDRESS_MASK) return (Extent){EXTENT_UNKNOWN, 0, 0};
    if (in_heap(address)) return heap_extent(address);
    MsafeEntry own = own_entry(address);
    if (!in_pool(address) || (own != MSAFE_DEAD_ENTRY && own == *shadow_entry(address)))
        return extent_in(own, address);
    /* A cover may be left from an earlier local, whose overlay happens to be this one's own entry. */
    Extent local = frame_local_around(address);
    bool lives =
        local.state == EXTENT_LIVE && (*shadow_entry(local.base) == entry_around(local, local.base) ||
                                       own_entry(local.base) != MSAFE_DEAD_ENTRY);
    return lives ? local : (Extent){own ? EXTENT_DEAD : EXTENT_UNKNOWN, 0, 0};
}

/* The busy tag keeps other writers out while the cover and the entry disagree. One that finds it gives up,
 * which costs time or a detection and nothing else. */
static void put_over_own(uintptr_t address, MsafeEntry entry) {
    MsafeEntry *slot = shadow_entry(address);
    MsafeEntry old = load(slot);
    if (old == BUSY_ENTRY) return;
    Cover *cover = cover_of(address);
    MsafeEntry own = beneath(old, cover);
    if (own || !entry_is_tag(entry)) {
        any_cover = true;
        cover = sparse_make(SPARE_COVERS, address, sizeof *cover);
        if (!cover) return;
    }
    if (cover && cover->own != own) __atomic_store_n(&cover->own, own, __ATOMIC_RELEASE);
    if (!__atomic_compare_exchange_n(slot, &old, BUSY_ENTRY, false, __ATOMIC_ACQ_REL, __ATOMIC_ACQUIRE))
        return;
    MsafeEntry overlay = entry == own || entry_is_tag(entry) ? 0 : entry;
    if (cover && cover->overlay != overlay) __atomic_store_n(&cover->overlay, overlay, __ATOMIC_RELEASE);
    old = BUSY_ENTRY;
    __atomic_compare_exchange_n(slot, &old, entry, false, __ATOMIC_ACQ_REL, __ATOMIC_ACQUIRE);
}

void shadow_put(uintptr_t address, MsafeEntry entry) {
    if (load(shadow_entry(address)) == entry) return;
    *chunk_state(address) = CHUNK_FILLED;
    if (in_heap(address))
        __atomic_store_n(shadow_entry(address), entry, __ATOMIC_RELEASE);
    else
        put_over_own(address, entry);
}

static Range overlap(Range range, uintptr_t begin, uintptr_t end) {
    return (Range){range.begin > begin ? range.begin : begin, range.end < end ? range.end : end};
}

void shadow_fill(uintptr_t root, Extent host, Extent window) {
    MsafeEntry entry = entry_around(window, root);
    if (load(shadow_entry(root)) == entry) return;
    bool is_whole = window.base == host.base && window.size == host.size;
    bool needs_no_cover = in_heap(root) || (in_pool(root) && is_whole);
    uintptr_t chunk = align_down(root, SHADOW_CHUNK_SPAN);
    Range range = overlap((Range){chunk, chunk + SHADOW_CHUNK_SPAN}, align_down(window.base, MSAFE_GRANULE),
                          window.base + (is_whole ? msafe_span(window.size) : window.size));
    bool is_untouched = *chunk_state(root) == CHUNK_UNTOUCHED;
    *chunk_state(root) = CHUNK_FILLED;
    if (is_untouched && needs_no_cover && range.begin < range.end) {
        MsafeEntry *first = shadow_entry(range.begin);
        size_t count = (range.end - range.begin + MSAFE_GRANULE - 1) / MSAFE_GRANULE;
#pragma GCC unroll 8
        for (size_t i = 0; i < count; i++) first[i] = entry;
        range.end = range.begin;
    }
    for (uintptr_t at = range.begin; at < range.end; at += MSAFE_GRANULE) {
        MsafeEntry old = *shadow_entry(at);
        if (old != UNSURE_ENTRY && (old != MSAFE_DEAD_ENTRY || !is_managed(root))) continue;
        if (needs_no_cover)
            *shadow_entry(at) = entry;
        else
            put_over_own(at, entry);
    }
    shadow_put(root, entry);
}

/* Returns whether no window is left. */
static bool withhold_each(Range range, bool unfilled, bool (*kept)(uintptr_t granule)) {
    bool all = true;
    for (uintptr_t at = range.begin; at < range.end; at += MSAFE_GRANULE) {
        MsafeEntry entry = *shadow_entry(at);
        if (entry_is_tag(entry)) continue;
        if ((!unfilled && !entry) || kept(at))
            all = false;
        else
            shadow_put(at, UNSURE_ENTRY);
    }
    return all;
}

void shadow_withhold(Extent host, Range range, bool unfilled, bool (*kept)(uintptr_t granule)) {
    range = (Range){align_down(range.begin, MSAFE_GRANULE), align_up(range.end, MSAFE_GRANULE)};
    unfilled &= !is_managed(range.begin);
    if (host.state == EXTENT_LIVE)
        withhold_each(overlap(range, host.base, host.base + SHADOW_HEAD_SPAN), false, kept);
    for (uintptr_t chunk = align_down(range.begin, SHADOW_CHUNK_SPAN); chunk < range.end;
         chunk += SHADOW_CHUNK_SPAN) {
        if (!unfilled) chunk = next_chunk_with(CHUNK_FILLED, chunk, range.end);
        if (chunk >= range.end || *chunk_state(chunk) == CHUNK_WITHHELD) continue;
        Range part = overlap(range, chunk, chunk + SHADOW_CHUNK_SPAN);
        if (withhold_each(part, unfilled, kept) && part.end - part.begin == SHADOW_CHUNK_SPAN)
            *chunk_state(chunk) = CHUNK_WITHHELD;
    }
}
