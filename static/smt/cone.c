/* static/smt/cone.c: gathers what a question depends on. Leaving anything out costs a proof at worst. */
#include "static/smt/cone.h"

#include "static/smt/machine.h"

enum {
    MAX_DEFINITIONS = 96,      /* of atoms, in one cone */
    MAX_FACTS = 512,           /* the newest, that are looked at */
    MAX_PRODUCTS = 12,         /* that get lemmas */
    MAX_LIMITS = 6,            /* that are tried for a factor */
    MAX_SPLITS = 4,            /* of a conjunction, within one another */
    MAX_ODD_FACTORS = 1 << 20, /* past this, no more definitions come in */
};

/* The parts of a conjunction are facts of their own, so that a question can take just some. */
static Facts with_parts(Terms *terms, Facts facts, Formula formula, int depth) {
    if (formula == terms->yes) return facts;
    if (formula->kind == FORMULA_AND && depth)
        return with_parts(terms, with_parts(terms, facts, formula->left, depth - 1), formula->right,
                          depth - 1);
    struct Fact *fact = NEW(&terms->arena, struct Fact);
    *fact = (struct Fact){formula, facts, facts ? facts->depth + 1 : 1};
    terms->steps++;
    return fact;
}

Facts facts_with(Terms *terms, Facts facts, Formula formula) {
    return with_parts(terms, facts, formula, MAX_SPLITS);
}

static void add_atom(Cone *cone, Atom *atom) {
    if (atom->visit == cone->visit) return;
    atom->visit = cone->visit;
    cone->signature |= atom->origin.signature;
    APPEND(&cone->terms->arena, cone->atoms, atom);
}

/* Unrelated factors make Z3's fractions grow, and with them the time that each of its steps takes. */
static void add_factor(Cone *cone, Wide factor) {
    if (cone->odd_factors > MAX_ODD_FACTORS) return;
    Wide odd = magnitude(factor) / (factor & -factor);
    cone->odd_factors *= odd / wide_gcd(odd, cone->odd_factors);
}

static void add_formula(Cone *cone, Formula formula) {
    for (; formula && formula->visit != cone->visit; formula = formula->left) {
        formula->visit = cone->visit;
        cone->terms->steps++;
        if (formula->flag) add_atom(cone, formula->flag);
        add_formula(cone, formula->right);
        if (!formula->sum) continue;
        FOR_ADDENDS (addend, formula->sum) {
            add_atom(cone, addend->atom);
            add_factor(cone, addend->factor);
        }
        if (formula->sum->count == 1) APPEND(&cone->terms->arena, cone->limits, formula->sum);
    }
}

static void add_definitions(Cone *cone) {
    while (cone->expanded < cone->atoms.count && cone->expanded < MAX_DEFINITIONS &&
           cone->odd_factors <= MAX_ODD_FACTORS)
        add_formula(cone, cone->atoms.items[cone->expanded++]->definition);
}

Cone cone_of(Terms *terms, Facts facts, const FormulaList *formulas) {
    Cone cone = {.terms = terms, .visit = ++terms->visits, .odd_factors = 1};
    FOR_EACH (formula, *formulas) add_formula(&cone, *formula);
    add_definitions(&cone);
    bool taken[MAX_FACTS] = {false};
    for (uint64_t seen = 0; seen != cone.signature;) {
        seen = cone.signature;
        size_t at = 0;
        for (Facts fact = facts; fact && at < MAX_FACTS; fact = fact->older, at++) {
            if (taken[at] || !(fact->formula->origin.signature & seen || fact->formula == terms->no))
                continue;
            taken[at] = true;
            APPEND(&terms->arena, cone.facts, fact->formula);
            add_formula(&cone, fact->formula);
        }
        terms->steps += (long)at / 8;
        add_definitions(&cone);
    }
    return cone;
}

/* The numbers that the program compares a factor with are the likely limits of it. */
static void add_limits(const Cone *cone, Atom *product, size_t side, FormulaList *lemmas) {
    Terms *terms = cone->terms;
    Affine factor = product->inputs.items[side];
    Wide limits[MAX_LIMITS] = {factor->bounds.high};
    size_t count = factor->bounds.high != UNLIMITED;
    FOR_EACH (sum, cone->limits) {
        Wide limit = magnitude((*sum)->constant);
        bool fresh = limit > 2 && limit < INT32_MAX && (*sum)->origin.signature & factor->origin.signature;
        for (size_t i = 0; i < count; i++) fresh &= limits[i] != limit;
        if (fresh && count < MAX_LIMITS) limits[count++] = limit;
    }
    for (size_t i = 0; i < count; i++)
        APPEND(&terms->arena, *lemmas, product_limit(terms, product, side, limits[i]));
}

FormulaList product_lemmas(const Cone *cone) {
    FormulaList lemmas = {0};
    Atom *products[MAX_PRODUCTS];
    size_t count = 0;
    FOR_EACH (atom, cone->atoms) {
        if ((*atom)->kind != ATOM_PRODUCT || count == MAX_PRODUCTS) continue;
        for (size_t side = 0; side < 2; side++) add_limits(cone, *atom, side, &lemmas);
        for (size_t i = 0; i < count; i++)
            APPEND(&cone->terms->arena, lemmas, product_order(cone->terms, products[i], *atom));
        products[count++] = *atom;
    }
    return lemmas;
}
