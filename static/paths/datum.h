/* static/paths/datum.h: the operations on data, which simplify expressions as they make them.
 * Invariant: every simplification holds for all values of the symbols, in machine arithmetic. */
#ifndef MSAFE_PATHS_DATUM_H
#define MSAFE_PATHS_DATUM_H

#include "static/paths/bits.h"
#include "static/paths/node.h"

/* ---- Making ---- */

Datum datum_apply(Operation operation, Datum a, Datum b); /* up to OP_XOR */
Datum datum_resize(Datum datum, unsigned width, View view);
Datum datum_compare(Comparison comparison, Datum a, Datum b);
Datum datum_choice(Datum condition, Datum a, Datum b);
Datum datum_part(Datum datum, unsigned index);
Datum datum_join(const Datum *bytes, unsigned count);                    /* the lowest first */
Datum datum_overflows(Operation operation, View view, Datum a, Datum b); /* of a sum, difference or product */

/* The same value, with the region's address moved into the node; and back, where that is plain to see. */
Datum datum_without_region(Datum datum);
Datum datum_with_region(Datum datum);

/* Pointer arithmetic, which keeps the region. */
Datum datum_advance(Datum pointer, Datum distance);

/* ---- Reading ---- */

typedef LIST(RegionId) RegionList;

/* Appends the regions whose addresses the value depends on. */
void datum_list_regions(Datum datum, RegionList *regions);

/* ---- Shorthand ---- */

static inline Datum plus(Datum a, Datum b) {
    return datum_apply(OP_ADD, a, b);
}

static inline Datum minus(Datum a, Datum b) {
    return datum_apply(OP_SUB, a, b);
}

static inline Datum add_bits(Datum datum, uint64_t bits) {
    datum.bits = (datum.bits + bits) & all_ones(datum.width);
    return datum;
}

static inline Datum times(Datum datum, uint64_t factor) {
    return factor == 1 ? datum : datum_apply(OP_MUL, datum, number(datum.width, factor));
}

static inline Datum resized(Datum datum, unsigned width) {
    return datum_resize(datum, width, VIEW_UNSIGNED);
}

static inline Datum opposite(Datum condition) {
    return add_bits(condition, 1);
}

static inline Datum both(Datum a, Datum b) {
    return datum_apply(OP_AND, a, b);
}

static inline Datum either(Datum a, Datum b) {
    return datum_apply(OP_OR, a, b);
}

static inline Datum equals(Datum a, Datum b) {
    return datum_compare(IS_EQUAL, a, b);
}

static inline Datum equals_bits(Datum datum, uint64_t bits) {
    return equals(datum, number(datum.width, bits));
}

/* These are unsigned. */
static inline Datum below(Datum a, Datum b) {
    return datum_compare(IS_LESS, a, b);
}

static inline Datum at_most(Datum a, Datum b) {
    return opposite(below(b, a));
}

static inline Datum between(Datum datum, uint64_t low, uint64_t high) {
    return at_most(add_bits(datum, -low), number(datum.width, high - low));
}

static inline Datum is_negative(Datum datum) {
    return datum_compare(IN_SIGNED_VIEW | IS_LESS, datum, number(datum.width, 0));
}

static inline Datum is_space(Datum character) {
    return either(equals_bits(character, ' '), between(character, '\t', '\r'));
}

#endif
