/* static/relations/numeric/polyhedra.h: the two questions that isl answers about a pack of related
 * inequalities. */
#ifndef MSAFE_RELATIONS_NUMERIC_POLYHEDRA_H
#define MSAFE_RELATIONS_NUMERIC_POLYHEDRA_H

#include "static/relations/numeric/expression.h"

#define UNBOUNDED ((Wide)1 << 100)

/* Inclusive. An end is within LARGEST_CONSTANT of zero, or else is UNBOUNDED or its negative. */
typedef struct {
    Wide low, high;
} Span;

enum { PACK_SYMBOLS = 24, PACK_RELATIONS = 48, PACK_BITS = 64 };

/* Each symbol lies in its span, and each relation is at least zero. */
typedef struct {
    Symbol symbols[PACK_SYMBOLS];
    Span spans[PACK_SYMBOLS];
    Expr relations[PACK_RELATIONS];
    size_t symbol_count, relation_count;
    unsigned bits; /* of the relations' factors: the numbers in a solution may grow this long */
} Pack;

/* These return false, and add nothing, if there is no room. A new symbol is unbounded. */
bool pack_add_symbols(Pack *pack, Expr sum);
bool pack_add_relation(Pack *pack, Expr relation);

/* Whether the sum has a symbol of the pack that is `first` or later. */
bool pack_touches(const Pack *pack, Expr sum, Symbol first);

/* A lower bound on a sum of the pack's symbols; UNBOUNDED if the pack has no solution. */
Wide pack_least(const Pack *pack, Expr sum);

/* Appends inequalities that follow from the pack, and have no symbol from `first_hidden` on. */
void pack_project(const Pack *pack, Symbol first_hidden, Exprs *result);

#endif
