/* static/relations/numeric/vocabulary.h: the symbols of a state that is to stand for two others. They are as
 * few as can be: a number that is the same affine function of earlier ones on both sides gets none (Karr's
 * analysis), and one that moves in strides gets a symbol that counts the strides. */
#ifndef MSAFE_RELATIONS_NUMERIC_VOCABULARY_H
#define MSAFE_RELATIONS_NUMERIC_VOCABULARY_H

#include "static/relations/numeric/expression.h"

enum { LEFT, RIGHT, SIDES };

/* One number of the state. It may be null on a side where it means nothing. */
typedef struct {
    Expr value[SIDES];
    Expr *joined;
} Pairing;

typedef LIST(Pairing) Pairings;

typedef struct {
    Symbol symbol;
    Expr value[SIDES]; /* in that side's own symbols; null as in a Pairing */
    bool moves;        /* or else it is the same symbol on both sides */
} Definition;

typedef struct {
    LIST(Definition) definitions;
    bool reshaped; /* or else the joined numbers are the left side's, symbol for symbol */
} Vocabulary;

/* Sets every `joined`. With `anew`, no symbol of either side is used again. */
Vocabulary vocabulary_find(Pairings pairings, bool anew);

const Definition *vocabulary_entry(const Vocabulary *vocabulary, Symbol symbol); /* may be null */

/* A sum of the new symbols in those of a side; null if it has no meaning there. */
Expr vocabulary_evaluate(const Vocabulary *vocabulary, int side, Expr sum);

/* A side's symbols that the vocabulary lacks are moved up here, out of its way. */
#define FIRST_FOREIGN ((Symbol)1 << 30)

static inline bool has_foreign_symbol(Expr sum) {
    return sum->count && sum->items[sum->count - 1].symbol >= FIRST_FOREIGN;
}

/* The way from a side's symbols to the new ones. */
typedef struct {
    const Vocabulary *vocabulary;
    int side;
    Exprs solved; /* zeros, each of which removes its last symbol */
    Exprs zeros;  /* sums of the new symbols that are zero on this side */
} Translation;

Translation vocabulary_translation(const Vocabulary *vocabulary, int side);

/* The same inequality, with as few foreign symbols as the definitions allow. */
Expr vocabulary_translate(const Translation *translation, Expr inequality);

#endif
