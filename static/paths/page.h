/* static/paths/page.h: how a Content is made, for the two files that read and write one. */
#ifndef MSAFE_PATHS_PAGE_H
#define MSAFE_PATHS_PAGE_H

#include "static/paths/content.h"

enum { PAGE_SIZE = 64, WORD_SIZE = 8 };

/* Byte i is bytes[i], plus nodes[i] if it is symbolic. A word with a region holds an offset from that. */
typedef struct {
    uint64_t bound, symbolic; /* a bit for each byte */
    uint8_t bytes[PAGE_SIZE];
    RegionId regions[PAGE_SIZE / WORD_SIZE];
    uint32_t *nodes; /* null until a byte is symbolic */
    Stamp owner;
} Page;

/* Every byte is `filler`, if that has a width. Otherwise the `size` bytes at `start` are those of `shown` at
 * `shown_start`, and the rest are those of `hidden`. */
typedef struct Layer {
    Datum filler, start, size, shown_start;
    Content shown, hidden;
    unsigned depth;
} Layer;

static inline const Page *page_at(const Content *content, uint64_t offset) {
    return table_pointer(content->pages, offset / PAGE_SIZE);
}

/* The bits for these bytes, as far as they lie in the page of the first. */
static inline uint64_t page_mask(uint64_t offset, unsigned size) {
    return all_ones(size) << offset % PAGE_SIZE;
}

static inline bool is_bound(const Content *content, uint64_t offset) {
    const Page *page = page_at(content, offset);
    return page && page->bound & page_mask(offset, 1);
}

/* Without the region of its word. */
static inline Datum page_byte(const Page *page, unsigned index) {
    return (Datum){page->bytes[index], page->symbolic >> index & 1 ? page->nodes[index] : 0, 0, 8};
}

/* The aligned word that holds byte `index`; all of it is bound. */
Datum page_word(const Page *page, unsigned index);

#endif
