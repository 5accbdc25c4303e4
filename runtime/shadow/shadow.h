/* runtime/shadow/shadow.h: reads and writes the shadow, whose encoding is in abi.h.
 *
 * In the heap and the pool of frames, which are called managed, entries rest dead. Marking an object fills
 * only its head, the slow path fills a chunk when a root there is used, and killing resets what was filled.
 * The keepers of those objects know the rest. Elsewhere entries rest zero, and an object's are all written.
 */
#ifndef MSAFE_SHADOW_H
#define MSAFE_SHADOW_H

#include "runtime/shadow/spare.h"

#define SHADOW_HEAD_SPAN 1024UL
#define SHADOW_CHUNK_SPAN PAGE_BYTES
#define SHADOW_SCALE (MSAFE_GRANULE / sizeof(MsafeEntry))
#define SHADOW_PAGE_SPAN (PAGE_BYTES * SHADOW_SCALE) /* has a page of entries */

/* The tags that only the runtime tells apart. */
#define UNSURE_ENTRY MSAFE_TAG(3) /* a window may be put here when one is needed */
#define CARVED_ENTRY MSAFE_TAG(4) /* no one window suits the objects that were declared here */
#define BUSY_ENTRY MSAFE_TAG(5)   /* shadow_put is at work */

typedef enum { EXTENT_UNKNOWN, EXTENT_LIVE, EXTENT_DEAD } ExtentState;

/* Base and size are set for a live object only. */
typedef struct {
    ExtentState state;
    uintptr_t base;
    size_t size;
} Extent;

static inline bool extent_holds(Extent extent, uintptr_t address, size_t size) {
    return address - extent.base <= extent.size && size <= extent.size - (address - extent.base);
}

static inline bool is_managed(uintptr_t address) {
    return in_heap(address) || in_pool(address);
}

/* All memory here is the runtime's, so an address without an object is not merely unknown. */
static inline bool is_reserved(uintptr_t address) {
    return is_managed(address) || address - MSAFE_TABLES_BEGIN < MSAFE_TABLES_END - MSAFE_TABLES_BEGIN;
}

/* ---- Entries ---- */

/* `address` must have at most MSAFE_ADDRESS_BITS bits. */
static inline MsafeEntry *shadow_entry(uintptr_t address) {
    return (MsafeEntry *)MSAFE_SHADOW_BASE + (address >> MSAFE_GRANULE_SHIFT);
}

static inline bool entry_is_tag(MsafeEntry entry) {
    return entry >= MSAFE_LOWEST_TAG;
}

/* The window of an entry that is neither zero nor a tag, as seen from an address in its granule. */
static inline Extent entry_window(MsafeEntry entry, uintptr_t address) {
    size_t size = (uint32_t)-(entry >> 32);
    return (Extent){EXTENT_LIVE, address - (int32_t)(address + entry) - size, size};
}

/* The entry for all of a window, or for the part around `address` if it is too large. */
static inline MsafeEntry entry_around(Extent window, uintptr_t address) {
    if (!window.size) return MSAFE_EMPTY_ENTRY;
    if (window.size < MSAFE_LARGEST_WINDOW) return msafe_window_entry(window.base, window.size);
    size_t offset = align_down(address, SHADOW_CHUNK_SPAN) - window.base;
    size_t skipped = (intptr_t)offset > MSAFE_LARGEST_WINDOW / 2 ? offset - MSAFE_LARGEST_WINDOW / 2 : 0;
    size_t most = window.size - MSAFE_LARGEST_WINDOW;
    return msafe_window_entry(window.base + (skipped < most ? skipped : most), MSAFE_LARGEST_WINDOW);
}

/* Writes one to four entries, up to index `last`, with no branch. */
static inline void fill_few(MsafeEntry *entries, size_t last, MsafeEntry entry) {
    entries[0] = entries[last / 2] = entries[(last + 1) / 2] = entries[last] = entry;
}

/* ---- Chunks ---- */

/* Whether entries beyond a head may have been written in a chunk; withheld ones hold no window. */
typedef enum { CHUNK_UNTOUCHED, CHUNK_FILLED, CHUNK_WITHHELD } ChunkState;

static inline uint8_t *chunk_state(uintptr_t address) {
    return (uint8_t *)SPARE_TABLE(SPARE_CHUNKS) + address / SHADOW_CHUNK_SPAN;
}

/* The first chunk from `chunk` on whose state has one of these bits; or at least `end`. */
static inline uintptr_t next_chunk_with(unsigned bits, uintptr_t chunk, uintptr_t end) {
    for (uint64_t states; chunk < end; chunk += sizeof states * SHADOW_CHUNK_SPAN) {
        __builtin_memcpy(&states, chunk_state(chunk), sizeof states);
        states &= UINT64_MAX / UINT8_MAX * bits;
        if (states) return chunk + __builtin_ctzl(states) / 8 * SHADOW_CHUNK_SPAN;
    }
    return chunk;
}

/* ---- Objects (shadow.c) ---- */

/* Maps the tables unless that is done, or dies with a line that names the limit in the way. */
void shadow_reserve(void);

/* Makes the shadow the base of the calling thread's %gs, which new threads inherit. False if it was. */
bool shadow_set_segment(void);

/* Whether the program has given the calling thread's %gs another base. */
bool shadow_segment_is_taken(void);

/* Each takes a granule-aligned base and an object's exact size, and covers its span. A span must be killed
 * or forgotten before any of it is marked again. */
void shadow_mark(uintptr_t base, size_t size);
void shadow_kill(uintptr_t base, size_t size);
void shadow_forget(uintptr_t base, size_t size); /* back to rest */

/* Makes all entries of a managed range dead, whatever they were. */
void shadow_rest(uintptr_t begin, uintptr_t end);

/* The same, and they cost no memory until they are written, and none again once they are discarded. */
void shadow_rest_lazily(uintptr_t begin, uintptr_t end);

/* Gives back the whole pages of entries of a managed range that holds no object. */
void shadow_discard(uintptr_t begin, uintptr_t end);

/* ---- The slow path's part (overlay.c), which uses no vector register ---- */

/* The object whose span holds `address`, which may be any value. */
Extent shadow_extent(uintptr_t address);

/* For shadow_extent: the heap's answer (heap/extent.c), and the pool's (frames/locate.c). That is the local
 * of a running function whose span holds the address, in scope or not; else dead in a frame that has been
 * left. */
Extent heap_extent(uintptr_t address);
Extent frame_local_around(uintptr_t address);

/* Lays an entry over a granule's own, until the next or until its object is killed or marked. It changes
 * nothing that shadow_extent says. */
void shadow_put(uintptr_t address, MsafeEntry entry);

/* Puts `window`, which is `host` or a part of it, in the granule of `root`, and in those of its chunk that
 * overlap the window and have no entry yet. */
void shadow_fill(uintptr_t root, Extent host, Extent window);

/* Takes the windows out of a range of `host`, but for the granules that are `kept`. Only with `unfilled` does
 * that include those that marking wrote outside managed memory, and zero entries. */
void shadow_withhold(Extent host, Range range, bool unfilled, bool (*kept)(uintptr_t granule));

#endif
