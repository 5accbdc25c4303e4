/* static/paths/content_write.c: makes bindings: direct ones for a few bytes at a known offset, and lazy ones,
 * which cost the same whatever their size, for the rest. */
#include "static/paths/facts.h"
#include "static/paths/page.h"

/* Every lazy binding slows the reads beneath it, so under many even a long copy is made at once. */
enum { SHORT_COPY = 256, MANY_LAYERS = 16, LONGEST_EAGER_COPY = 1 << 24, MAX_LAYERS = 600 };

Content content_frozen(Content *content) {
    content->writer = 0;
    return *content;
}

Content content_filled(Datum byte) {
    if (is_exactly(byte, 0)) return (Content){0};
    return (Content){.layer = POOL_COPY(Layer, .filler = byte)};
}

static Page *page_to_change(Content *content, uint64_t offset) {
    Page *page = table_pointer(content->pages, offset / PAGE_SIZE);
    if (page && page->owner == content->writer) return page;
    if (!content->writer) content->writer = pool_stamp();
    page = page ? pool_copy(page, sizeof *page) : pool_allocate(sizeof *page);
    page->nodes = page->symbolic ? pool_copy(page->nodes, PAGE_SIZE * sizeof *page->nodes) : NULL;
    page->owner = content->writer;
    return table_place(&content->pages, offset / PAGE_SIZE, content->writer)->pointer = page;
}

static void bind_bytes(Page *page, unsigned index, Datum value) {
    unsigned size = value.width / 8;
    page->bound |= page_mask(index, size);
    if (!value.node) {
        page->symbolic &= ~page_mask(index, size);
        for (unsigned i = 0; i < size; i++) page->bytes[index + i] = value.bits >> 8 * i;
        return;
    }
    page->symbolic |= page_mask(index, size);
    if (!page->nodes) page->nodes = pool_allocate(PAGE_SIZE * sizeof *page->nodes);
    for (unsigned i = 0; i < size; i++) {
        Datum byte = datum_part(value, i);
        page->bytes[index + i] = byte.bits;
        page->nodes[index + i] = byte.node;
    }
}

static void store_at(Content *content, uint64_t offset, Datum value) {
    unsigned size = value.width / 8;
    if (offset % WORD_SIZE + size > WORD_SIZE) {
        for (unsigned i = 0; i < size; i++) store_at(content, offset + i, datum_part(value, i));
        return;
    }
    Page *page = page_to_change(content, offset);
    unsigned index = offset % PAGE_SIZE;
    if (size < WORD_SIZE && page->regions[index / WORD_SIZE])
        bind_bytes(page, index & -WORD_SIZE, datum_without_region(page_word(page, index)));
    page->regions[index / WORD_SIZE] = value.region;
    bind_bytes(page, index, offset_of(value));
}

static unsigned depth_over(const Content *first, const Content *second) {
    return 1 + greater(first->layer ? first->layer->depth : 0, second->layer ? second->layer->depth : 0);
}

static void bind_lazily(Path *path, Content *to, Datum to_offset, Content *from, Datum from_offset,
                        Datum size) {
    unsigned depth = depth_over(to, from);
    if (depth > MAX_LAYERS) path_abandon(path, "too many writes to one object depend on input");
    *to = (Content){.layer = POOL_COPY(Layer, .start = to_offset, .size = size, .shown_start = from_offset,
                                       .shown = content_frozen(from), .hidden = content_frozen(to),
                                       .depth = depth)};
}

void content_store(Path *path, Content *content, Datum offset, Datum value) {
    Datum settled = offset.node ? path_settled(path, offset) : offset;
    if (!settled.node) {
        store_at(content, settled.bits, value);
        return;
    }
    Content stored = {0};
    store_at(&stored, 0, value);
    bind_lazily(path, content, offset, &stored, word(0), word(value.width / 8));
}

void content_store_text(Content *content, uint64_t offset, const char *text, size_t size) {
    charge(size);
    for (size_t i = 0; i < size; i++) store_at(content, offset + i, number(8, text[i]));
}

/* A word goes as one unless that would tangle its symbolic bytes. */
static bool moves_whole(const Content *from, uint64_t offset) {
    const Page *page = page_at(from, offset);
    uint64_t mask = page_mask(offset, WORD_SIZE);
    if (!page || !(page->bound & mask))
        return !from->source && (!from->layer || is_known(from->layer->filler));
    return (page->bound & mask) == mask &&
           (!(page->symbolic & mask) || page->regions[offset % PAGE_SIZE / WORD_SIZE]);
}

static void copy_now(Path *path, Content *to, uint64_t to_offset, Content *from, uint64_t from_offset,
                     uint64_t size) {
    Content source = to == from ? content_frozen(from) : *from;
    for (uint64_t done = 0, step; done < size; done += step) {
        uint64_t at = from_offset + done;
        Datum value = {0};
        if (at % WORD_SIZE == 0 && size - done >= WORD_SIZE && moves_whole(&source, at))
            value = content_load(path, &source, word(at), WORD_SIZE);
        if (!value.width || (value.node && !value.region)) value = content_load(path, &source, word(at), 1);
        store_at(to, to_offset + done, value);
        step = value.width / 8;
        charge(3);
        path_poll(path);
    }
}

void content_copy(Path *path, Content *to, Datum to_offset, Content *from, Datum from_offset, Datum size) {
    to_offset = path_settled(path, to_offset);
    from_offset = path_settled(path, from_offset);
    size = path_settled(path, size);
    if (is_exactly(size, 0)) return;
    uint64_t longest = depth_over(to, from) > MANY_LAYERS ? LONGEST_EAGER_COPY : SHORT_COPY;
    if (to_offset.node || from_offset.node || size.node || size.bits > longest)
        bind_lazily(path, to, to_offset, from, from_offset, size);
    else
        copy_now(path, to, to_offset.bits, from, from_offset.bits, size.bits);
}
