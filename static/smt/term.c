/* static/smt/term.c: builds terms in one normal form, and decides at once what their bounds decide. */
#include "static/smt/term.h"

#include <string.h>

#define LARGEST_NUMBER ((Wide)1 << 100)

typedef struct Entry {
    struct Entry *next;
    void *value;
    size_t size;
    char key[];
} Entry;

/* The key is whole words. A sum's has an even number of them, and a derivation's three. */
static void **terms_slot(Terms *terms, const void *key, size_t size) {
    uint64_t hash = 0;
    for (size_t at = 0; at < size; at += sizeof hash) {
        uint64_t word = 0;
        memcpy(&word, (const char *)key + at, sizeof word);
        hash = (hash ^ hash >> 29 ^ word) * HASH_MULTIPLIER + 1;
    }
    const void *bucket = (const void *)(hash | 1);
    Entry *first = map_get(&terms->remembered, bucket);
    terms->steps++;
    for (Entry *entry = first; entry; entry = entry->next)
        if (entry->size == size && memcmp(entry->key, key, size) == 0) return &entry->value;
    Entry *entry = arena_allocate(&terms->arena, sizeof *entry + size);
    *entry = (Entry){first, NULL, size};
    memcpy(entry->key, key, size);
    map_put(&terms->arena, &terms->remembered, bucket, entry);
    return &entry->value;
}

void **derived_slot(Terms *terms, Derivation derivation, const void *first, const void *second) {
    const uintptr_t key[] = {derivation, (uintptr_t)first, (uintptr_t)second};
    return terms_slot(terms, key, sizeof key);
}

Origin origin_of_both(Origin first, Origin second) {
    return (Origin){first.age > second.age ? first.age : second.age, first.signature | second.signature};
}

/* ---- Bounds ---- */

/* A bound that is too large to keep is given up, or weakened if it is on the far side of zero. */
static Bounds clamped(Wide low, Wide high) {
    const Wide limit = LARGEST_NUMBER;
    return (Bounds){low < -limit ? -UNLIMITED : lesser(low, limit),
                    high > limit ? UNLIMITED : greater(high, -limit)};
}

static Wide saturated_product(Wide first, Wide second) {
    Wide product = 0;
    if (!__builtin_mul_overflow(first, second, &product) && magnitude(product) < UNLIMITED) return product;
    return (first < 0) == (second < 0) ? UNLIMITED : -UNLIMITED;
}

Bounds bounds_hull(Bounds first, Bounds second) {
    return (Bounds){lesser(first.low, second.low), greater(first.high, second.high)};
}

Bounds bounds_product(Bounds first, Bounds second) {
    Bounds hull = {UNLIMITED, -UNLIMITED};
    for (int corner = 0; corner < 4; corner++) {
        Wide product =
            saturated_product(corner & 1 ? first.low : first.high, corner & 2 ? second.low : second.high);
        hull = bounds_hull(hull, (Bounds){product, product});
    }
    return clamped(hull.low, hull.high);
}

static Bounds bounds_combined(Bounds first, Wide factor, Bounds second) {
    second = bounds_product(second, (Bounds){factor, factor});
    return clamped(first.low + second.low, first.high + second.high);
}

/* ---- Atoms ---- */

Atom *atom_derived(Terms *terms, AtomKind kind, Bounds bounds, Origin origin) {
    Atom *atom = NEW(&terms->arena, Atom);
    *atom = (Atom){kind, ++terms->clock, origin, clamped(bounds.low, bounds.high), .definition = NULL};
    terms->steps++;
    return atom;
}

Atom *atom_unknown(Terms *terms, AtomKind kind, Bounds bounds) {
    size_t id = terms->clock + 1;
    return atom_derived(terms, kind, bounds, (Origin){id, 1ULL << id % 64});
}

void atom_define(Terms *terms, Atom *atom, Formula clause) {
    atom->definition = atom->definition ? both(terms, atom->definition, clause) : clause;
}

/* ---- Sums ---- */

Affine affine_narrowed(Affine sum, Bounds bounds) {
    if (bounds.low > sum->bounds.low) sum->bounds.low = bounds.low;
    if (bounds.high < sum->bounds.high) sum->bounds.high = bounds.high;
    return sum;
}

static Affine intern(Terms *terms, Wide constant, const Addend *addends, size_t count) {
    Wide key[1 + 2 * MAX_ADDENDS];
    key[0] = constant;
    for (size_t i = 0; i < count; i++) {
        key[1 + 2 * i] = addends[i].factor;
        key[2 + 2 * i] = addends[i].atom->id;
    }
    void **slot = terms_slot(terms, key, (1 + 2 * count) * sizeof *key);
    if (*slot) return *slot;

    Affine sum = NEW(&terms->arena, struct AffineNode);
    Addend *copy = NEW_ARRAY(&terms->arena, Addend, count);
    *sum = (struct AffineNode){constant, copy, count, clamped(constant, constant), .not_negative = NULL};
    for (size_t i = 0; i < count; i++) {
        copy[i] = addends[i];
        sum->bounds = bounds_combined(sum->bounds, addends[i].factor, addends[i].atom->bounds);
        sum->origin = origin_of_both(sum->origin, addends[i].atom->origin);
    }
    return *slot = sum;
}

Affine affine_constant(Terms *terms, Wide constant) {
    return intern(terms, constant, NULL, 0);
}

Affine affine_of(Terms *terms, Atom *atom) {
    return intern(terms, 0, &(Addend){1, atom}, 1);
}

Affine affine_combine(Terms *terms, Affine first, Wide factor, Affine second) {
    Addend addends[2 * MAX_ADDENDS];
    size_t count = 0;
    Wide constant = first->constant + saturated_product(factor, second->constant);
    bool fits = magnitude(constant) <= LARGEST_NUMBER;
    for (size_t i = 0, j = 0; i < first->count || j < second->count;) {
        size_t left = i < first->count ? first->addends[i].atom->id : SIZE_MAX;
        size_t right = j < second->count ? second->addends[j].atom->id : SIZE_MAX;
        Addend addend = left <= right ? first->addends[i++] : (Addend){0, second->addends[j].atom};
        if (right <= left) addend.factor += saturated_product(factor, second->addends[j++].factor);
        fits &= magnitude(addend.factor) <= LARGEST_NUMBER;
        if (addend.factor) addends[count++] = addend;
    }
    if (!fits || count > MAX_ADDENDS) return affine_of(terms, atom_unknown(terms, ATOM_PLAIN, NO_BOUNDS));
    Bounds bounds = bounds_combined(first->bounds, factor, second->bounds);
    return affine_narrowed(intern(terms, constant, addends, count), bounds);
}

Affine affine_plus(Terms *terms, Affine sum, Wide constant) {
    return constant ? affine_add(terms, sum, affine_constant(terms, constant)) : sum;
}

Affine affine_times(Terms *terms, Affine sum, Wide factor) {
    return factor == 1 ? sum : affine_combine(terms, affine_constant(terms, 0), factor, sum);
}

/* The divisor divides every factor; the constant is rounded down. */
static Affine rounded_quotient(Terms *terms, Affine sum, Wide divisor) {
    Addend addends[MAX_ADDENDS];
    for (size_t i = 0; i < sum->count; i++)
        addends[i] = (Addend){sum->addends[i].factor / divisor, sum->addends[i].atom};
    return intern(terms, wide_floor(sum->constant, divisor), addends, sum->count);
}

Affine affine_divided(Terms *terms, Affine sum, Wide divisor) {
    if (divisor == 1) return sum;
    Bounds bounds = sum->bounds;
    if (bounds.low != -UNLIMITED) bounds.low = -wide_floor(-bounds.low, divisor);
    if (bounds.high != UNLIMITED) bounds.high = wide_floor(bounds.high, divisor);
    return affine_narrowed(rounded_quotient(terms, sum, divisor), bounds);
}

static Wide common_factor(Affine sum) {
    Wide common = 0;
    FOR_ADDENDS (addend, sum) common = wide_gcd(common, addend->factor);
    return common;
}

Wide affine_content(Affine sum) {
    return wide_gcd(common_factor(sum), sum->constant);
}

Wide affine_factor(Affine sum, const Atom *atom) {
    FOR_ADDENDS (addend, sum)
        if (addend->atom == atom) return addend->factor;
    return 0;
}

Affine affine_replaced(Terms *terms, Affine sum, Atom *atom, Affine value) {
    Wide factor = affine_factor(sum, atom);
    return factor ? affine_combine(terms, affine_combine(terms, sum, -factor, affine_of(terms, atom)), factor,
                                   value)
                  : sum;
}

/* ---- Formulas ---- */

static Formula new_formula(Terms *terms, struct FormulaNode node) {
    Formula formula = NEW(&terms->arena, struct FormulaNode);
    *formula = node;
    terms->steps++;
    return formula;
}

void terms_open(Terms *terms) {
    *terms = (Terms){0};
    terms->yes = new_formula(terms, (struct FormulaNode){.kind = FORMULA_TRUE});
    terms->no = negated(terms, terms->yes);
}

Formula flag_of(Terms *terms, Atom *flag) {
    return new_formula(terms, (struct FormulaNode){FORMULA_FLAG, .flag = flag, .origin = flag->origin});
}

Formula negated(Terms *terms, Formula formula) {
    if (!formula->negation)
        formula->negation =
            new_formula(terms, (struct FormulaNode){FORMULA_NOT, .left = formula, .negation = formula,
                                                    .origin = formula->origin});
    return formula->negation;
}

Formula both(Terms *terms, Formula first, Formula second) {
    if (first == terms->yes || first == second) return second;
    if (second == terms->yes) return first;
    if (first == terms->no || second == terms->no || first == second->negation) return terms->no;
    return new_formula(terms, (struct FormulaNode){FORMULA_AND, .left = first, .right = second,
                                                   .origin = origin_of_both(first->origin, second->origin)});
}

Formula either(Terms *terms, Formula first, Formula second) {
    return negated(terms, both(terms, negated(terms, first), negated(terms, second)));
}

Formula implies(Terms *terms, Formula premise, Formula conclusion) {
    return either(terms, negated(terms, premise), conclusion);
}

Formula depending(Terms *terms, Formula condition, Formula if_true, Formula if_false) {
    if (if_false == terms->no) return both(terms, condition, if_true);
    if (if_true == terms->yes) return either(terms, condition, if_false);
    return both(terms, implies(terms, condition, if_true), either(terms, condition, if_false));
}

/* Dividing by the common factor is what turns 8 * i < 8 * n into 8 * i + 8 <= 8 * n. */
Formula at_least(Terms *terms, Affine sum, Wide low) {
    if (sum->bounds.low >= low) return terms->yes;
    if (sum->bounds.high < low) return terms->no;
    sum = affine_plus(terms, sum, -low);
    Wide common = common_factor(sum);
    if (common > 1) sum = rounded_quotient(terms, sum, common);
    if (!sum->not_negative)
        sum->not_negative =
            new_formula(terms, (struct FormulaNode){FORMULA_NOT_NEGATIVE, .sum = sum, .origin = sum->origin});
    return sum->not_negative;
}

Formula at_most(Terms *terms, Affine sum, Wide high) {
    return negated(terms, at_least(terms, sum, high + 1));
}

Formula within(Terms *terms, Affine sum, Bounds bounds) {
    Formula above = at_least(terms, sum, bounds.low);
    return both(terms, above, at_most(terms, sum, bounds.high));
}

Formula ordered(Terms *terms, Affine smaller, Wide gap, Affine larger) {
    return at_least(terms, affine_subtract(terms, larger, smaller), gap);
}

Formula equal(Terms *terms, Affine first, Affine second) {
    return within(terms, affine_subtract(terms, first, second), (Bounds){0, 0});
}
