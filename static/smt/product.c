/* static/smt/product.c: a product of two unknowns as an atom, and the linear lemmas that describe it. */
#include "static/smt/machine.h"

static Formula factors_not_negative(Terms *terms, const Atom *product) {
    Formula first = at_least(terms, product->inputs.items[0], 0);
    return both(terms, first, at_least(terms, product->inputs.items[1], 0));
}

Formula product_limit(Terms *terms, Atom *product, size_t side, Wide limit) {
    Formula small = at_most(terms, product->inputs.items[side], limit);
    Affine most = affine_times(terms, product->inputs.items[1 - side], limit);
    Formula premise = both(terms, factors_not_negative(terms, product), small);
    return implies(terms, premise, ordered(terms, affine_of(terms, product), 0, most));
}

/* A product grows by its one factor for each step of the other: enough to reach the next row but one. */
static Formula grows(Terms *terms, Affine shared, Affine factor, Affine product, Affine larger_factor,
                     Affine larger_product) {
    Formula lemma = terms->yes;
    for (Wide gap = 0; gap <= 2; gap++) {
        Formula apart = ordered(terms, factor, gap, larger_factor);
        Affine least = affine_combine(terms, product, gap, shared);
        lemma = both(terms, lemma, implies(terms, apart, ordered(terms, least, 0, larger_product)));
    }
    return implies(terms, at_least(terms, shared, 0), lemma);
}

Formula product_order(Terms *terms, Atom *first, Atom *second) {
    Formula lemma = terms->yes;
    for (size_t sides = 0; sides < 4; sides++) {
        Affine shared = first->inputs.items[sides & 1];
        Affine twin = second->inputs.items[sides >> 1];
        if (shared->origin.signature != twin->origin.signature ||
            affine_content(shared) != affine_content(twin))
            continue;
        Affine left = first->inputs.items[1 - (sides & 1)];
        Affine right = second->inputs.items[1 - (sides >> 1)];
        Formula up = grows(terms, shared, left, affine_of(terms, first), right, affine_of(terms, second));
        Formula down = grows(terms, shared, right, affine_of(terms, second), left, affine_of(terms, first));
        lemma = both(terms, lemma, implies(terms, equal(terms, shared, twin), both(terms, up, down)));
    }
    return lemma;
}

Affine affine_product(Terms *terms, Affine first, Affine second) {
    if (!first->count) return affine_times(terms, second, first->constant);
    if (!second->count) return affine_times(terms, first, second->constant);
    void **slot = derived_slot(terms, DERIVED_PRODUCT, first, second);
    void **mirror = derived_slot(terms, DERIVED_PRODUCT, second, first);
    if (*slot) return *slot;
    Atom *atom = atom_derived(terms, ATOM_PRODUCT, bounds_product(first->bounds, second->bounds),
                              origin_of_both(first->origin, second->origin));
    APPEND(&terms->arena, atom->inputs, first);
    APPEND(&terms->arena, atom->inputs, second);
    Affine product = *slot = *mirror = affine_of(terms, atom);
    Affine zero = affine_constant(terms, 0);
    for (size_t side = 0; side < 2; side++) {
        Affine factor = atom->inputs.items[side];
        Affine other = atom->inputs.items[1 - side];
        atom_define(terms, atom, grows(terms, other, zero, zero, factor, product));
        atom_define(terms, atom, product_limit(terms, atom, side, 0));
        Wide scale = affine_content(factor);
        if (scale == 1) continue;
        Affine smaller = affine_product(terms, affine_divided(terms, factor, scale), other);
        atom_define(terms, atom, equal(terms, product, affine_times(terms, smaller, scale)));
    }
    return product;
}
