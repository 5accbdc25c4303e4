/* static/paths/node.h: the values of the search: machine integers that may depend on symbols.
 * A datum is a sum of a constant, a node and the address of a region, so known values and pointers at known
 * offsets need no node. Nodes are shared and immutable: equal expressions are the same node. */
#ifndef MSAFE_PATHS_NODE_H
#define MSAFE_PATHS_NODE_H

#include "static/domain/interval.h"
#include "static/paths/pool.h"

enum { REGION_BITS = 25 };

typedef uint32_t RegionId; /* zero is none */

typedef struct {
    uint64_t bits;
    uint32_t node;                 /* zero is none */
    unsigned region : REGION_BITS; /* the object that a pointer was derived from */
    unsigned width : 7;            /* 1 to 64; zero where there is no value */
} Datum;

typedef enum {
    SHAPE_SYMBOL,  /* any value from a to a + b; c is the one to try first */
    SHAPE_ADDRESS, /* of the region `serial` */
    SHAPE_BYTE,    /* at index a of the endless source `serial`; the variant is an Alphabet */
    SHAPE_APPLY,   /* the variant is an Operation up to OP_XOR, or a cast */
    SHAPE_COMPARE, /* the variant is a Comparison: equal, or less in either view */
    SHAPE_CHOICE,  /* a ? b : c */
    SHAPE_PART,    /* byte number `variant` of a */
} Shape;

/* What a value depends on, besides input. */
typedef enum {
    RESTS_ON_GUESS = 1,  /* uninitialized memory, unknown code, or what the search does not compute */
    RESTS_ON_LAYOUT = 2, /* where objects lie */
    RESTS_ON_CALLER = 4, /* a pointer that the entry was given */
} Dependence;

/* The bytes that a source never holds. */
typedef enum { WITHOUT_NUL = 1, WITHOUT_NEWLINE = 2, WITHOUT_SPACE = 4 } Alphabet;

#define SEVERAL_LEAVES UINT32_MAX
#define MAX_NODE_DEPTH 4000 /* the walks over nodes are recursive */

typedef struct {
    uint8_t shape, variant, width, rests_on;
    uint32_t serial;
    Datum a, b, c; /* none has a region */
    uint32_t id, next_in_bucket, depth;
    uint32_t leaf;      /* the one symbol or byte that it depends on, or SEVERAL_LEAVES */
    uint64_t signature; /* nodes that share a symbol or a source share a bit */
    /* What the walks over nodes remember, each with the number of the walk. */
    uint64_t value, valued_in, ranged_in, visited_in;
    Range range;
    void *translation;
    uint8_t significant; /* the low bits of the translation that the rest repeat the sign of */
} Node;

extern Node **datum_nodes;

static inline Node *node_of(Datum datum) {
    return datum_nodes[datum.node];
}

uint64_t datum_new_walk(void);

/* ---- Making ---- */

static inline Datum number(unsigned width, uint64_t bits) {
    return (Datum){.bits = bits & all_ones(width), .width = width};
}

static inline Datum word(uint64_t bits) {
    return number(64, bits);
}

static inline Datum truth(bool holds) {
    return number(1, holds);
}

static inline Datum start_of(RegionId region) {
    return (Datum){.region = region, .width = 64};
}

static inline Datum whole(const Node *node) {
    return (Datum){.node = node->id, .width = node->width};
}

/* The one node with this shape, variant, width, serial and operands. It is not simplified. */
Datum node_make(Node wanted);

Datum datum_symbol(uint32_t serial, unsigned rests_on, Range range, uint64_t preferred);
Datum datum_byte(uint32_t source, unsigned rests_on, unsigned alphabet, Datum index);

/* The byte of the same source at a known index. Unless `create`, null if it was never made. */
const Node *datum_byte_like(const Node *byte, uint64_t index, bool create);

/* ---- Reading ---- */

static inline bool is_known(Datum datum) {
    return !datum.node && !datum.region;
}

static inline bool is_exactly(Datum datum, uint64_t bits) {
    return is_known(datum) && datum.bits == bits;
}

static inline bool is_same(Datum a, Datum b) {
    return a.bits == b.bits && a.node == b.node && a.region == b.region && a.width == b.width;
}

static inline unsigned rests_on(Datum datum) {
    return (datum.node ? node_of(datum)->rests_on : 0) | (datum.region ? RESTS_ON_LAYOUT : 0);
}

static inline uint64_t signature_in(Datum datum) {
    return datum.node ? node_of(datum)->signature : 0;
}

static inline Datum offset_of(Datum pointer) {
    pointer.region = 0;
    return pointer;
}

bool alphabet_has(unsigned alphabet, uint64_t byte);

#endif
