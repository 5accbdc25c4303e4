/* static/paths/content_read.c: looks bytes up through the bindings. At a symbolic offset the result is a
 * choice among the bindings that the offset's range can reach, which is reading over writing rewritten away.
 */
#include "static/paths/page.h"
#include "static/paths/regions.h"
#include "static/paths/valuation.h"

#include <string.h>

enum { MAX_CANDIDATES = 1100 };

Datum page_word(const Page *page, unsigned index) {
    Datum bytes[WORD_SIZE];
    for (unsigned i = 0; i < WORD_SIZE; i++) bytes[i] = page_byte(page, index / WORD_SIZE * WORD_SIZE + i);
    Datum joined = datum_join(bytes, WORD_SIZE);
    joined.region = page->regions[index / WORD_SIZE];
    return joined;
}

/* ---- Lazy and default bindings ---- */

static Datum load_unbound(Path *path, const Content *content, Datum offset, unsigned size);

static Datum load_unbound_bytes(Path *path, const Content *content, Datum offset, unsigned size) {
    Datum bytes[WORD_SIZE];
    for (unsigned i = 0; i < size; i++) bytes[i] = load_unbound(path, content, add_bits(offset, i), 1);
    return datum_join(bytes, size);
}

/* Whether the bytes are all in the stretch or all outside it. */
static bool is_undivided(Path *path, const Layer *layer, Datum distance, Datum first_is_inside,
                         unsigned size) {
    if (size == 1) return true;
    if (is_exactly(first_is_inside, 1) && plainly(path, below(add_bits(distance, size - 1), layer->size)))
        return true;
    if (is_exactly(first_is_inside, 0) && plainly(path, at_most(distance, word(-(uint64_t)size))))
        return true;
    return !(size & (size - 1)) && range_all_multiples(path_range(path, distance), size) &&
           range_all_multiples(path_range(path, layer->size), size);
}

static Datum load_unbound(Path *path, const Content *content, Datum offset, unsigned size) {
    const Layer *layer = content->layer;
    if (!layer && !content->source) return number(8 * size, 0);
    if (!layer || layer->filler.width) {
        if (size > 1) return load_unbound_bytes(path, content, offset, size);
        return layer ? layer->filler
                     : datum_byte(content->source, content->rests_on, content->alphabet, offset);
    }
    path_poll(path);
    Datum distance = minus(offset, layer->start);
    Datum inside = path_settled(path, below(distance, layer->size));
    if (!is_undivided(path, layer, distance, inside, size))
        return load_unbound_bytes(path, content, offset, size);
    if (is_exactly(inside, 0)) return content_load(path, &layer->hidden, offset, size);
    if (is_exactly(layer->size, size)) distance = word(0);
    Datum shown = content_load(path, &layer->shown, plus(layer->shown_start, distance), size);
    return inside.node ? datum_choice(inside, shown, content_load(path, &layer->hidden, offset, size))
                       : shown;
}

/* ---- Direct bindings ---- */

static bool touches_binding(const Content *content, uint64_t offset, unsigned size) {
    const Page *page = page_at(content, offset);
    unsigned spilt = offset % PAGE_SIZE + size > PAGE_SIZE ? (offset + size) % PAGE_SIZE : 0;
    return (page && page->bound & page_mask(offset, size)) ||
           (spilt && touches_binding(content, offset + size - spilt, spilt));
}

static Datum load_byte(Path *path, const Content *content, uint64_t offset) {
    const Page *page = page_at(content, offset);
    unsigned index = offset % PAGE_SIZE;
    if (!page || !(page->bound >> index & 1)) return load_unbound(path, content, word(offset), 1);
    if (!page->regions[index / WORD_SIZE]) return page_byte(page, index);
    return datum_part(page_word(page, index), index % WORD_SIZE);
}

static Datum load_at(Path *path, const Content *content, uint64_t offset, unsigned size) {
    const Page *page = page_at(content, offset);
    unsigned index = offset % PAGE_SIZE;
    uint64_t mask = page_mask(offset, size);
    if (page && index % WORD_SIZE + size <= WORD_SIZE && (page->bound & mask) == mask) {
        RegionId region = page->regions[index / WORD_SIZE];
        if (!(page->symbolic & mask) && (!region || size == WORD_SIZE)) {
            uint64_t bits = 0;
            memcpy(&bits, &page->bytes[index & -WORD_SIZE], WORD_SIZE);
            return (Datum){bits >> index % WORD_SIZE * 8 & all_ones(8 * size), 0, region, 8 * size};
        }
        if (size == WORD_SIZE) return page_word(page, index);
    }
    charge(2);
    if (!touches_binding(content, offset, size)) return load_unbound(path, content, word(offset), size);
    Datum bytes[WORD_SIZE];
    for (unsigned i = 0; i < size; i++) bytes[i] = load_byte(path, content, offset + i);
    return datum_join(bytes, size);
}

/* ---- Symbolic offsets ---- */

typedef struct {
    Path *path;
    const Content *content;
    Datum offset;
    unsigned size;
    Range range;
    Datum result;
    size_t candidates;
} Lookup;

/* Neighbours with equal values share a comparison, which keeps tables of classes small. */
static Datum load_among_few(const Lookup *lookup) {
    Range range = lookup->range;
    Datum position = add_bits(lookup->offset, -range.first);
    Datum unbound = {0};
    Datum result = {0};
    Datum above = {0};
    for (uint64_t distance = range.span;; distance -= range.stride) {
        uint64_t at = range.first + distance;
        bool bound = touches_binding(lookup->content, at, lookup->size);
        if (!bound && !unbound.width)
            unbound = load_unbound(lookup->path, lookup->content, lookup->offset, lookup->size);
        Datum value = bound ? load_at(lookup->path, lookup->content, at, lookup->size) : unbound;
        if (!result.width)
            result = value;
        else if (!is_same(value, above))
            result = datum_choice(at_most(position, word(distance)), value, result);
        above = value;
        charge(4);
        if (!distance) return result;
    }
}

static void choose_in_page(uint64_t key, TableValue value, void *context) {
    Lookup *lookup = context;
    (void)value;
    uint64_t first = key * PAGE_SIZE - (lookup->size - 1);
    charge(PAGE_SIZE);
    for (uint64_t at = first; at != (key + 1) * PAGE_SIZE; at++) {
        if (!range_contains(lookup->range, at) || !touches_binding(lookup->content, at, lookup->size))
            continue;
        if (++lookup->candidates > MAX_CANDIDATES) return;
        lookup->result =
            datum_choice(equals_bits(lookup->offset, at),
                         load_at(lookup->path, lookup->content, at, lookup->size), lookup->result);
    }
}

/* Among too many bindings the result is a guess, which suits the tables of checksums and decoders. It may be
 * any of the pointers there. */
Datum content_load(Path *path, const Content *content, Datum offset, unsigned size) {
    if (!offset.node) return load_at(path, content, offset.bits, size);
    Lookup lookup = {path, content, offset, size, path_range(path, offset), {0}, 0};
    if (!lookup.range.span) return load_at(path, content, lookup.range.first, size);
    if (!content->pages) return load_unbound(path, content, offset, size);
    if (lookup.range.span / lookup.range.stride < MAX_CANDIDATES) return load_among_few(&lookup);
    lookup.result = load_unbound(path, content, offset, size);
    table_visit(content->pages, choose_in_page, &lookup);
    if (lookup.candidates <= MAX_CANDIDATES) return lookup.result;
    region_expose_content(path, content);
    Content unknown = path_unset_bytes(path);
    return load_unbound(path, &unknown, word(0), size);
}

/* ---- Stretches ---- */

/* The first and the last bound byte from `from` on; the first is ENDLESS if there is none. */
typedef struct {
    uint64_t from, first, last;
} Bindings;

static void widen_bindings(uint64_t key, TableValue value, void *context) {
    Bindings *bindings = context;
    uint64_t bound = ((const Page *)value.pointer)->bound;
    if (key == bindings->from / PAGE_SIZE) bound &= page_mask(bindings->from, PAGE_SIZE);
    if (!bound || key < bindings->from / PAGE_SIZE) return;
    bindings->first = lesser(bindings->first, key * PAGE_SIZE + __builtin_ctzll(bound));
    bindings->last = greater(bindings->last, key * PAGE_SIZE + PAGE_SIZE - 1 - __builtin_clzll(bound));
}

static Bindings bindings_from(const Content *content, uint64_t from) {
    Bindings bindings = {from, ENDLESS, 0};
    table_visit(content->pages, widen_bindings, &bindings);
    return bindings;
}

static Datum cut_to(Path *path, Datum count, Datum limit) {
    if (is_exactly(count, 0)) return count;
    return is_exactly(count, ENDLESS) ? limit : decide_lesser(path, count, limit);
}

static bool can_pass(const Content *content, Datum byte, const Stops *stops) {
    if (!stops || stops->inverted) return false;
    for (const Datum *stop = stops->values; stop < stops->values + stops->count; stop++)
        if (stop->node || (content->source ? alphabet_has(content->alphabet, stop->bits)
                                           : byte.node || byte.bits == stop->bits))
            return false;
    return true;
}

static Datum seek_unbound(Path *path, const Content *content, Datum offset, const Stops *stops, Datum *byte) {
    const Layer *layer = content->layer;
    if (!layer || layer->filler.width) {
        *byte = load_unbound(path, content, offset, 1);
        return word(can_pass(content, *byte, stops) ? ENDLESS : 0);
    }
    Datum distance = minus(offset, layer->start);
    Datum rest = minus(layer->size, distance);
    /* A stretch of input that may be empty is passed without a fork. */
    if (!layer->shown.pages && layer->shown.source && can_pass(&layer->shown, number(8, 0), stops) &&
        path_settled(path, rest).node && plainly(path, at_most(distance, layer->size)))
        return rest;
    if (decide(path, below(distance, layer->size))) {
        Datum count = content_seek(path, &layer->shown, plus(layer->shown_start, distance), stops, byte);
        return cut_to(path, count, rest);
    }
    Datum count = content_seek(path, &layer->hidden, offset, stops, byte);
    if (is_exactly(count, 0) || !decide(path, below(offset, layer->start))) return count;
    return cut_to(path, count, minus(layer->start, offset));
}

Datum content_seek(Path *path, const Content *content, Datum offset, const Stops *stops, Datum *byte) {
    Datum settled = path_settled(path, offset);
    if (!settled.node && is_bound(content, settled.bits)) {
        *byte = load_byte(path, content, settled.bits);
        return word(0);
    }
    if (!content->pages) return seek_unbound(path, content, offset, stops, byte);
    if (!settled.node) {
        Datum count = seek_unbound(path, content, offset, stops, byte);
        uint64_t next = is_exactly(count, 0) ? ENDLESS : bindings_from(content, settled.bits).first;
        return next == ENDLESS ? count : cut_to(path, count, word(next - settled.bits));
    }
    Bindings bindings = bindings_from(content, 0);
    if (decide(path, below(word(bindings.last), offset)))
        return seek_unbound(path, content, offset, stops, byte);
    if (decide(path, below(offset, word(bindings.first))))
        return cut_to(path, seek_unbound(path, content, offset, stops, byte),
                      minus(word(bindings.first), offset));
    *byte = content_load(path, content, offset, 1);
    return word(0);
}

/* ---- Other readers ---- */

uint8_t content_value(Valuation *valuation, const Content *content, uint64_t offset) {
    const Layer *layer = content->layer;
    charge(4);
    if (is_bound(content, offset))
        return valuation_value(valuation, load_byte(valuation->path, content, offset));
    if (!layer && !content->source) return 0;
    if (!layer) {
        Datum first = datum_byte(content->source, content->rests_on, content->alphabet, word(0));
        return valuation_byte(valuation, node_of(first), offset);
    }
    if (layer->filler.width) return valuation_value(valuation, layer->filler);
    uint64_t distance = offset - valuation_value(valuation, layer->start);
    if (distance >= valuation_value(valuation, layer->size))
        return content_value(valuation, &layer->hidden, offset);
    return content_value(valuation, &layer->shown, valuation_value(valuation, layer->shown_start) + distance);
}

static void list_page(uint64_t key, TableValue value, void *regions) {
    const Page *page = value.pointer;
    (void)key;
    for (unsigned i = 0; i < PAGE_SIZE / WORD_SIZE; i++)
        datum_list_regions(start_of(page->regions[i]), regions);
    for (unsigned i = 0; i < PAGE_SIZE && page->symbolic; i++)
        datum_list_regions(page_byte(page, i), regions);
}

void content_list_regions(Path *path, const Content *content, RegionList *regions) {
    charge(4);
    path_poll(path);
    table_visit(content->pages, list_page, regions);
    if (!content->layer) return;
    content_list_regions(path, &content->layer->shown, regions);
    content_list_regions(path, &content->layer->hidden, regions);
}
