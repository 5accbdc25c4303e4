/* runtime/shadow/shadow.h: reads and writes the shadow, whose encoding is in abi.h.
 * The shadow knows where objects are and whether they live, and nothing else about them. */
#ifndef MSAFE_SHADOW_H
#define MSAFE_SHADOW_H

#include "runtime/base/address.h"

typedef enum { EXTENT_UNKNOWN, EXTENT_LIVE, EXTENT_DEAD } ExtentState;

/* Base and size are set for a live object only. */
typedef struct {
    ExtentState state;
    uintptr_t base;
    size_t size;
} Extent;

/* Four entries, as their sixteen-bit fields. */
typedef uint16_t EntryQuad __attribute__((vector_size(16), aligned(4), may_alias));
enum { QUAD = sizeof(EntryQuad) / sizeof(MsafeEntry) };

/* `address` must have at most MSAFE_ADDRESS_BITS bits. */
static inline MsafeEntry *shadow_entry(uintptr_t address) {
    return (MsafeEntry *)MSAFE_SHADOW_BASE + (address >> MSAFE_GRANULE_SHIFT);
}

static inline MsafeChunk *shadow_chunk(uintptr_t address) {
    return (MsafeChunk *)MSAFE_CHUNKS_BASE + (address >> MSAFE_CHUNK_SHIFT);
}

static inline MsafeEntry small_entry(uintptr_t base, size_t size) {
    return (MsafeEntry){(uint16_t)(base + size + MSAFE_END_BIAS), (int16_t)(size + MSAFE_END_BIAS)};
}

/* No inline test passes on it. */
static inline MsafeEntry tagged_entry(uintptr_t granule, int16_t tag) {
    return (MsafeEntry){(uint16_t)(granule + MSAFE_END_BIAS), tag};
}

static inline MsafeEntry dead_entry(uintptr_t granule) {
    return tagged_entry(granule, MSAFE_TAG_DEAD);
}

/* An entry as one word. Copying the struct would stall on its halves. */
static inline uint32_t entry_bits(MsafeEntry entry) {
    return entry.end | (uint32_t)entry.link << 16;
}

static inline bool entry_is_small(MsafeEntry entry) {
    return entry.link >= MSAFE_END_BIAS;
}

static inline bool entry_is_tagged(MsafeEntry entry) {
    return entry.link > MSAFE_LONGEST_STEP && !entry_is_small(entry);
}

/* What `entry`, which is not contested, says about `address`. */
static inline Extent entry_extent(MsafeEntry entry, uintptr_t address) {
    if (entry_is_small(entry))
        return (Extent){EXTENT_LIVE, address + (uint16_t)(entry.end - address) - entry.link,
                        entry.link - MSAFE_END_BIAS};
    if (entry_is_tagged(entry)) return (Extent){EXTENT_DEAD, 0, 0};
    MsafeChunk chunk = shadow_chunk(address)[entry.link];
    if (!chunk.base) return (Extent){EXTENT_UNKNOWN, 0, 0};
    return (Extent){EXTENT_LIVE, chunk.base, ~chunk.inverted_size};
}

/* Replaces an entry unless another thread has changed it. */
static inline bool entry_exchange(uintptr_t address, MsafeEntry expected, MsafeEntry desired) {
    return __atomic_compare_exchange(shadow_entry(address), &expected, &desired, false, __ATOMIC_SEQ_CST,
                                     __ATOMIC_SEQ_CST);
}

/* The entry that a contested granule had before a stray pointer landed in it (stray/stray.c). */
MsafeEntry stray_covered_entry(uintptr_t address);

static inline MsafeEntry uncontested_entry(uintptr_t address) {
    MsafeEntry entry = *shadow_entry(address);
    return entry.link == MSAFE_TAG_CONTESTED ? stray_covered_entry(address) : entry;
}

static inline bool entry_is_carved(MsafeEntry entry) {
    return entry.link == MSAFE_TAG_CARVED;
}

/* The entry that a granule had before it was carved (carve/owners.c). */
MsafeEntry carve_covered_entry(uintptr_t address);

/* The object whose span holds `address`, which may be any value. */
static inline Extent shadow_extent(uintptr_t address) {
    if (address > ADDRESS_MASK) return (Extent){EXTENT_UNKNOWN, 0, 0};
    MsafeEntry entry = uncontested_entry(address);
    return entry_extent(entry_is_carved(entry) ? carve_covered_entry(address) : entry, address);
}

static inline bool extent_holds(Extent extent, uintptr_t address, size_t size) {
    return address - extent.base <= extent.size && size <= extent.size - (address - extent.base);
}

/* Maps the tables unless that is done, or dies with a line that names the limit in the way. */
void shadow_reserve(void);

/* Each takes a granule-aligned base and an object's exact size, and covers its span. A span must be killed
 * or forgotten, with the size it was marked with, before any of it is marked again. */
void shadow_mark(uintptr_t base, size_t size);
void shadow_kill(uintptr_t base, size_t size);
void shadow_forget(uintptr_t base, size_t size); /* back to unknown; frees the shadow of a huge span */

/* Enlarges a live object of at least MSAFE_CHUNK bytes. */
void shadow_grow(uintptr_t base, size_t old_size, size_t size);

/* A killed span of this size or more costs no memory, but shares its shadow until it is forgotten. */
#define SHADOW_HUGE_SPAN (8UL << 20)

#endif
