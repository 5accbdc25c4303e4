/* runtime/heap/marks.c: a bit for each granule, and a flag for each region that has any bit set. The flags
 * keep clearing and searching away from the bits of sparse blocks. */
#include "runtime/heap/marks.h"

#include "runtime/heap/area.h"

#define WORD_BITS 64UL
#define WORD_REACH (WORD_BITS * MARK_BYTES)
#define REGION_WORDS 64UL
#define REGION_REACH (REGION_WORDS * WORD_REACH)

uint64_t *mark_bits;
static bool *region_table;

void marks_reset(void) {
    if (!mark_bits) {
        mark_bits = area_map_table(AREA_BYTES / WORD_REACH * sizeof *mark_bits);
        region_table = area_map_table(AREA_BYTES / REGION_REACH * sizeof *region_table);
    }
    size_t used = area_used();
    for (size_t region = AREA_GAP / REGION_REACH; region * REGION_REACH < used; region++) {
        if (!region_table[region]) continue;
        region_table[region] = false;
        for (size_t i = 0; i < REGION_WORDS; i++) mark_bits[region * REGION_WORDS + i] = 0;
    }
}

void marks_add(const size_t *offsets, size_t count) {
    uint64_t *bits = mark_bits;
    bool *regions = region_table;
    for (size_t i = 0; i < count; i++) {
        size_t offset = offsets[i];
        bits[offset / WORD_REACH] |= 1ULL << offset / MARK_BYTES % WORD_BITS;
        regions[offset / REGION_REACH] = true;
    }
}

bool marks_any(uintptr_t base, size_t size) {
    size_t first = (base - MSAFE_HEAP_BASE) / MARK_BYTES;
    size_t last = first + (size - 1) / MARK_BYTES;
    for (size_t word = first / WORD_BITS; word <= last / WORD_BITS; word++) {
        if (!region_table[word / REGION_WORDS]) {
            word |= REGION_WORDS - 1;
            continue;
        }
        uint64_t bits = mark_bits[word];
        if (word == first / WORD_BITS) bits &= ~0ULL << first % WORD_BITS;
        if (word == last / WORD_BITS) bits &= ~0ULL >> (WORD_BITS - 1 - last % WORD_BITS);
        if (bits) return true;
    }
    return false;
}
