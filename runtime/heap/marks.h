/* runtime/heap/marks.h: the set of heap granules that a scan found pointers to. It has one user at a time. */
#ifndef MSAFE_HEAP_MARKS_H
#define MSAFE_HEAP_MARKS_H

#include "runtime/shadow/shadow.h"

#include <limits.h>

/* A bit for each MARK_BYTES of the area: half a granule, so that a slot's end is told from its start. */
#define MARK_BYTES (MSAFE_GRANULE / 2UL)
extern uint64_t *mark_bits;

/* One unaligned load holds the marks of this many bytes, wherever they start. */
#define MARKS_WINDOW ((sizeof(uint64_t) - 1) * CHAR_BIT * MARK_BYTES)

/* Empties the set. Comes before any other use. */
void marks_reset(void);

/* Takes offsets from MSAFE_HEAP_BASE, as a Scan gives them. */
void marks_add(const size_t *offsets, size_t count);

/* Whether any granule of a range, which is not empty, is marked. */
bool marks_any(uintptr_t base, size_t size);

/* The marks of a range of whole granules that is no longer than the window, the first in the lowest bit. */
static inline uint64_t marks_of(uintptr_t base, size_t size) {
    size_t first = (base - MSAFE_HEAP_BASE) / MARK_BYTES;
    uint64_t bits;
    __builtin_memcpy(&bits, (const char *)mark_bits + first / CHAR_BIT, sizeof bits);
    return bits >> first % CHAR_BIT & ((1ULL << size / MARK_BYTES) - 1);
}

#endif
