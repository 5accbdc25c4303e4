/* static/smt/cone.h: the facts on a path, and the part of them that bears on a question. */
#ifndef MSAFE_SMT_CONE_H
#define MSAFE_SMT_CONE_H

#include "static/smt/term.h"

/* What is known at a point, newest first. Null is nothing. */
typedef const struct Fact {
    Formula formula;
    const struct Fact *older;
    size_t depth;
} *Facts;

Facts facts_with(Terms *terms, Facts facts, Formula formula);

/* The atoms and facts that some formulas depend on. */
typedef struct {
    Terms *terms;
    size_t visit; /* marks its atoms, until the next cone is made */
    uint64_t signature;
    LIST(Atom *) atoms;
    AffineList limits; /* those of its inequalities that have a single atom */
    FormulaList facts;
    Wide odd_factors; /* the least common multiple of the odd parts of its factors, until that is too large */
    size_t expanded;  /* this many atoms have had their definitions added */
} Cone;

Cone cone_of(Terms *terms, Facts facts, const FormulaList *formulas);

/* True formulas that relate the cone's products to their factors and to each other. */
FormulaList product_lemmas(const Cone *cone);

#endif
