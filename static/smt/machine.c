/* static/smt/machine.c: each operation as a sum, or as a new atom with a definition that its true result
 * satisfies. A definition may say less than all. */
#include "static/smt/machine.h"

enum { MAX_PRODUCT_DEPTH = 2 };

static Wide power(unsigned exponent) {
    return (Wide)1 << exponent;
}

static bool is_inside(Bounds inner, Bounds outer) {
    return outer.low <= inner.low && inner.high <= outer.high;
}

/* ---- Wrapping ---- */

Bounds bounds_of_view(unsigned width, View view) {
    Wide low = view == VIEW_SIGNED ? -power(width - 1) : 0;
    return (Bounds){low, low + power(width) - 1};
}

/* The number in the window that equals `value` modulo the window's size. It is exact up to one wrap in either
 * direction, and keeps the powers of two that divide the value. */
static Affine wrapped(Terms *terms, Affine value, Bounds window) {
    if (is_inside(value->bounds, window)) return value;
    Wide modulus = window.high - window.low + 1;
    Wide turns = wide_floor(value->bounds.low - window.low, modulus);
    if (turns == wide_floor(value->bounds.high - window.low, modulus))
        return affine_plus(terms, value, -turns * modulus);
    Wide scale = wide_gcd(wide_gcd(affine_content(value), window.low), modulus);
    if (scale > 1) {
        Bounds smaller = {window.low / scale, (window.high + 1) / scale - 1};
        return affine_times(terms, wrapped(terms, affine_divided(terms, value, scale), smaller), scale);
    }

    void **slot =
        derived_slot(terms, DERIVED_WRAP, value, affine_constant(terms, window.low ? window.low : modulus));
    if (*slot) return *slot;
    Atom *atom = atom_derived(terms, ATOM_WRAPPED, window, value->origin);
    APPEND(&terms->arena, atom->inputs, value);
    Affine result = affine_of(terms, atom);
    for (Wide shift = -modulus; shift <= modulus; shift += modulus) {
        Affine shifted = affine_plus(terms, value, shift);
        Formula fits = within(terms, shifted, window);
        atom_define(terms, atom, implies(terms, fits, equal(terms, result, shifted)));
    }
    return *slot = result;
}

Affine machine_view(Terms *terms, Affine value, unsigned width, View view) {
    FOR_ADDENDS (addend, value) addend->atom->read_signed |= view == VIEW_SIGNED;
    return wrapped(terms, value, bounds_of_view(width, view));
}

static Affine with_lower_halves(Terms *terms, Affine value, unsigned width, int depth);

/* Returns the lower half, which is tied to the whole however far that wraps. */
static Affine split_in_halves(Terms *terms, Affine whole) {
    void **slot = derived_slot(terms, DERIVED_HALF, whole, NULL);
    if (*slot) return *slot;
    Affine lower = wrapped(terms, whole, bounds_of_view(32, VIEW_SIGNED));
    Affine upper = affine_of(terms, atom_derived(terms, ATOM_PLAIN, NO_BOUNDS, whole->origin));
    atom_define(terms, lower->addends[0].atom,
                equal(terms, whole, affine_combine(terms, lower, power(32), upper)));
    return *slot = lower;
}

/* It differs from the atom by a multiple of `scale` times 2 to the 32. */
static Affine lower_half(Terms *terms, Atom *atom, int depth, Wide *scale) {
    Affine whole = affine_of(terms, atom);
    Wide span = atom->bounds.high - atom->bounds.low;
    if (atom->kind != ATOM_PRODUCT) return span < power(65) ? split_in_halves(terms, whole) : whole;
    if (!depth) return whole;
    Affine factors[2];
    for (size_t i = 0; i < 2; i++) {
        Wide content = wide_gcd(affine_content(atom->inputs.items[i]), power(16));
        *scale *= content;
        factors[i] =
            with_lower_halves(terms, affine_divided(terms, atom->inputs.items[i], content), 32, depth - 1);
    }
    return affine_times(terms, affine_product(terms, factors[0], factors[1]), *scale);
}

/* The optimizer narrows a wide input with truncations, masks and shifts by turns. They agree with each other
 * only if all of them start from one atom for its lower half. The result is the same value in `width`
 * bits. */
static Affine with_lower_halves(Terms *terms, Affine value, unsigned width, int depth) {
    Wide needed = power(width > 32 ? width - 32 : 0);
    Affine result = value;
    FOR_ADDENDS (addend, value) {
        Atom *atom = addend->atom;
        if (atom->bounds.high - atom->bounds.low < power(63) ||
            (atom->kind != ATOM_PRODUCT && addend->factor % needed))
            continue;
        Wide scale = 1;
        Affine lower = lower_half(terms, atom, depth, &scale);
        if (addend->factor % needed * scale % needed) continue;
        result = affine_combine(terms, result, addend->factor,
                                affine_subtract(terms, lower, affine_of(terms, atom)));
    }
    return result;
}

Affine machine_reduced(Terms *terms, Affine value, unsigned width) {
    Wide modulus = power(width);
    value = with_lower_halves(terms, value, width, MAX_PRODUCT_DEPTH);
    Affine result = affine_plus(terms, value, -wide_floor(value->constant + modulus / 2, modulus) * modulus);
    FOR_ADDENDS (addend, value) {
        Wide turns = wide_floor(addend->factor + modulus / 2 - 1, modulus);
        if (turns) result = affine_combine(terms, result, -turns * modulus, affine_of(terms, addend->atom));
    }
    return result;
}

Formula machine_equal(Terms *terms, Affine first, Affine second, unsigned width) {
    Affine difference = machine_reduced(terms, affine_subtract(terms, first, second), width);
    Wide modulus = power(width);
    Formula same = terms->no;
    for (Wide shift = -modulus; shift <= modulus; shift += modulus)
        same = either(terms, same, within(terms, difference, (Bounds){shift, shift}));
    Formula far = negated(terms, within(terms, difference, (Bounds){-modulus, modulus}));
    if (far == terms->no) return same;
    Formula by_chance = flag_of(terms, atom_derived(terms, ATOM_FLAG, NO_BOUNDS, difference->origin));
    return either(terms, same, both(terms, far, by_chance));
}

Affine affine_unwrapped(Terms *terms, Affine sum, size_t since) {
    enum { MAX_WRAPS = 16 };
    for (int round = 0; round < MAX_WRAPS; round++) {
        Atom *found = NULL;
        FOR_ADDENDS (addend, sum)
            if (addend->atom->kind == ATOM_WRAPPED && addend->atom->origin.age > since) found = addend->atom;
        if (!found) break;
        sum = affine_replaced(terms, sum, found, found->inputs.items[0]);
    }
    return sum;
}

/* ---- Choices ---- */

Formula machine_truth(Terms *terms, Affine value) {
    if (value->count == 1 && value->addends[0].atom->truth &&
        value == affine_of(terms, value->addends[0].atom))
        return value->addends[0].atom->truth;
    return at_least(terms, machine_view(terms, value, 1, VIEW_UNSIGNED), 1);
}

Affine machine_bit(Terms *terms, Formula truth) {
    if (truth == terms->yes || truth == terms->no) return affine_constant(terms, truth == terms->yes);
    void **slot = derived_slot(terms, DERIVED_BIT, truth, NULL);
    if (*slot) return *slot;
    Atom *atom = atom_derived(terms, ATOM_PLAIN, (Bounds){0, 1}, truth->origin);
    Formula set = at_least(terms, affine_of(terms, atom), 1);
    atom->truth = truth;
    atom->definition = depending(terms, truth, set, negated(terms, set));
    return *slot = affine_of(terms, atom);
}

static Affine common_addends(Terms *terms, const Affine *values, size_t count) {
    Affine common = affine_constant(terms, 0);
    FOR_ADDENDS (addend, values[0]) {
        bool shared = true;
        for (size_t i = 1; i < count; i++) shared &= affine_factor(values[i], addend->atom) == addend->factor;
        if (shared) common = affine_combine(terms, common, addend->factor, affine_of(terms, addend->atom));
    }
    return common;
}

/* What the values share, and their common divisor, stay outside the new atom. */
Affine affine_choice(Terms *terms, const Formula *conditions, const Affine *values, size_t count) {
    size_t same = 1;
    while (same < count && values[same] == values[0]) same++;
    if (same == count) return values[0];

    Affine common = common_addends(terms, values, count);
    AffineList inputs = {0};
    Wide scale = 0;
    for (size_t i = 0; i < count; i++) {
        APPEND(&terms->arena, inputs, affine_subtract(terms, values[i], common));
        scale = wide_gcd(scale, affine_content(inputs.items[i]));
    }
    Bounds bounds = {UNLIMITED, -UNLIMITED};
    Origin origin = {0};
    for (size_t i = 0; i < count; i++) {
        inputs.items[i] = affine_divided(terms, inputs.items[i], scale);
        bounds = bounds_hull(bounds, inputs.items[i]->bounds);
        origin = origin_of_both(origin, origin_of_both(inputs.items[i]->origin, conditions[i]->origin));
    }
    Atom *atom = atom_derived(terms, ATOM_CHOICE, bounds, origin);
    atom->inputs = inputs;
    for (size_t i = 0; i < count; i++)
        atom_define(terms, atom,
                    implies(terms, conditions[i], equal(terms, affine_of(terms, atom), inputs.items[i])));
    return affine_combine(terms, common, scale, affine_of(terms, atom));
}

Affine affine_select(Terms *terms, Formula condition, Affine if_true, Affine if_false) {
    if (condition == terms->yes || condition == terms->no)
        return condition == terms->yes ? if_true : if_false;
    return affine_choice(terms, (Formula[]){condition, negated(terms, condition)},
                         (Affine[]){if_true, if_false}, 2);
}

/* ---- Division ---- */

static Affine floor_quotient(Terms *terms, Affine dividend, Wide divisor) {
    if (affine_content(dividend) % divisor == 0) return affine_divided(terms, dividend, divisor);
    Bounds bounds = dividend->bounds;
    if (bounds.low != -UNLIMITED) bounds.low = wide_floor(bounds.low, divisor);
    if (bounds.high != UNLIMITED) bounds.high = wide_floor(bounds.high, divisor);
    if (bounds.low == bounds.high) return affine_constant(terms, bounds.low);
    void **slot = derived_slot(terms, DERIVED_FLOOR, dividend, affine_constant(terms, divisor));
    if (*slot) return *slot;
    Atom *atom = atom_derived(terms, ATOM_PLAIN, bounds, dividend->origin);
    Affine rest = affine_combine(terms, dividend, -divisor, affine_of(terms, atom));
    atom->definition = within(terms, rest, (Bounds){0, divisor - 1});
    return *slot = affine_of(terms, atom);
}

static Affine floor_remainder(Terms *terms, Affine dividend, Wide divisor) {
    if (is_inside(dividend->bounds, (Bounds){-divisor, 2 * divisor - 1}))
        return wrapped(terms, dividend, (Bounds){0, divisor - 1});
    Affine quotient = floor_quotient(terms, dividend, divisor);
    return affine_narrowed(affine_combine(terms, dividend, -divisor, quotient), (Bounds){0, divisor - 1});
}

/* Of numbers, rounded toward zero. A divisor that is not positive gives any result. */
static Affine quotient(Terms *terms, Affine dividend, Affine divisor) {
    if (!divisor->count && divisor->constant > 0 && dividend->bounds.low >= 0)
        return floor_quotient(terms, dividend, divisor->constant);
    void **slot = derived_slot(terms, DERIVED_QUOTIENT, dividend, divisor);
    if (*slot) return *slot;
    Bounds bounds = divisor->bounds.low > 0 ? bounds_hull(dividend->bounds, (Bounds){0, 0}) : NO_BOUNDS;
    Atom *atom = atom_derived(terms, ATOM_PLAIN, bounds, origin_of_both(dividend->origin, divisor->origin));
    Affine result = affine_of(terms, atom);
    Affine rest = affine_subtract(terms, dividend, affine_product(terms, result, divisor));
    Formula cases[2];
    for (int negative = 0; negative < 2; negative++) {
        Affine size = affine_times(terms, rest, negative ? -1 : 1);
        Formula has_sign = at_least(terms, affine_times(terms, result, negative ? -1 : 1), 0);
        cases[negative] = both(terms, has_sign, at_least(terms, size, 0));
        cases[negative] = both(terms, cases[negative], ordered(terms, size, 1, divisor));
    }
    Formula divides = depending(terms, at_least(terms, dividend, 0), cases[0], cases[1]);
    atom->definition = implies(terms, at_least(terms, divisor, 1), divides);
    return *slot = result;
}

/* For an unknown divisor it is exact only while the dividend is less than twice that. */
static Affine remainder_of(Terms *terms, Affine dividend, Affine divisor) {
    if (!divisor->count && divisor->constant > 0)
        return dividend->bounds.low >= 0
                   ? floor_remainder(terms, dividend, divisor->constant)
                   : affine_combine(terms, dividend, -divisor->constant, quotient(terms, dividend, divisor));
    void **slot = derived_slot(terms, DERIVED_REMAINDER, dividend, divisor);
    if (*slot) return *slot;
    Atom *atom =
        atom_derived(terms, ATOM_PLAIN, NO_BOUNDS, origin_of_both(dividend->origin, divisor->origin));
    Affine result = affine_of(terms, atom);
    Formula lemma = ordered(terms, result, 1, divisor);
    lemma = both(terms, lemma, ordered(terms, affine_times(terms, result, -1), 1, divisor));
    lemma = both(terms, lemma, implies(terms, at_least(terms, dividend, 0), at_least(terms, result, 0)));
    for (Wide turns = 0; turns < 2; turns++) {
        Affine rest = affine_combine(terms, dividend, -turns, divisor);
        Formula fits = at_least(terms, rest, 0);
        fits = both(terms, fits, ordered(terms, rest, 1, divisor));
        lemma = both(terms, lemma, implies(terms, fits, equal(terms, result, rest)));
    }
    atom->definition = implies(terms, at_least(terms, divisor, 1), lemma);
    return *slot = result;
}

/* ---- Bits ---- */

/* A mask with one run of ones is two divisions. Otherwise the result is only known to exceed neither side. */
static Affine conjunction(Terms *terms, Affine first, Affine second, unsigned width) {
    second = machine_view(terms, second, width, VIEW_UNSIGNED);
    Wide lowest = second->constant & -second->constant;
    Wide above = second->constant + lowest;
    if (!second->count && !(above & (above - 1))) {
        if (!lowest) return second;
        unsigned top = 64 - __builtin_clzll((uint64_t)second->constant);
        Affine high = floor_quotient(terms, with_lower_halves(terms, first, top, MAX_PRODUCT_DEPTH), lowest);
        return affine_times(terms, top == width ? high : floor_remainder(terms, high, above / lowest),
                            lowest);
    }
    first = machine_view(terms, first, width, VIEW_UNSIGNED);
    void **slot = derived_slot(terms, DERIVED_AND, first, second);
    if (*slot) return *slot;
    Atom *atom = atom_derived(terms, ATOM_PLAIN, (Bounds){0, second->bounds.high},
                              origin_of_both(first->origin, second->origin));
    atom_define(terms, atom, ordered(terms, affine_of(terms, atom), 0, first));
    atom_define(terms, atom, ordered(terms, affine_of(terms, atom), 0, second));
    return *slot = affine_of(terms, atom);
}

static Affine bitwise(Terms *terms, Operation operation, unsigned width, Affine first, Affine second) {
    if (width == 1) {
        Formula left = machine_truth(terms, first);
        Formula right = machine_truth(terms, second);
        if (operation == OP_XOR)
            return machine_bit(terms, depending(terms, right, negated(terms, left), left));
        return machine_bit(terms, (operation == OP_AND ? both : either)(terms, left, right));
    }
    if (operation == OP_AND) return conjunction(terms, first, second, width);
    Affine total = affine_add(terms, first, second);
    return affine_combine(terms, total, operation == OP_OR ? -1 : -2,
                          conjunction(terms, first, second, width));
}

static Affine shifted(Terms *terms, Operation operation, unsigned width, Affine value, Affine amount) {
    if (amount->count || amount->constant < 0 || amount->constant >= width) return NULL;
    Wide scale = power(amount->constant);
    if (operation == OP_SHL) return affine_times(terms, value, scale);
    View view = operation == OP_ASHR ? VIEW_SIGNED : VIEW_UNSIGNED;
    return floor_quotient(terms, machine_view(terms, value, width, view), scale);
}

/* ---- Operations ---- */

static Affine on_numbers(Terms *terms, Operation operation, Affine first, Affine second) {
    switch (operation) {
    case OP_UDIV:
    case OP_SDIV: return quotient(terms, first, second);
    case OP_UREM:
    case OP_SREM: return remainder_of(terms, first, second);
    case OP_UMIN:
    case OP_SMIN: return affine_select(terms, ordered(terms, first, 0, second), first, second);
    case OP_UMAX:
    case OP_SMAX: return affine_select(terms, ordered(terms, first, 0, second), second, first);
    case OP_USUB_SAT: return affine_subtract(terms, first, on_numbers(terms, OP_UMIN, first, second));
    case OP_ABS: return on_numbers(terms, OP_SMAX, first, affine_times(terms, first, -1));
    default: return NULL;
    }
}

Affine machine_apply(Terms *terms, Operation operation, unsigned width, Affine first, Affine second) {
    View view = VIEW_UNSIGNED;
    switch (operation) {
    case OP_ADD: return affine_add(terms, first, second);
    case OP_SUB: return affine_subtract(terms, first, second);
    case OP_MUL: return affine_product(terms, first, second);
    case OP_AND:
    case OP_OR:
    case OP_XOR: return bitwise(terms, operation, width, first, second);
    case OP_SHL:
    case OP_LSHR:
    case OP_ASHR: return shifted(terms, operation, width, first, second);
    case OP_TRUNC: return first;
    case OP_ZEXT: return machine_view(terms, first, width, VIEW_UNSIGNED);
    case OP_SEXT: return machine_view(terms, first, width, VIEW_SIGNED);
    case OP_SDIV:
    case OP_SREM:
    case OP_SMIN:
    case OP_SMAX:
    case OP_ABS: view = VIEW_SIGNED; break;
    default: break;
    }
    first = machine_view(terms, first, width, view);
    return on_numbers(terms, operation, first, machine_view(terms, second, width, view));
}
