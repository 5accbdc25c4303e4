/* static/paths/datum.c: the rules of simplification. Constants move out of nodes wherever they can. */
#include "static/paths/datum.h"

static Datum make_operation(Operation operation, unsigned width, Datum a, Datum b) {
    return node_make((Node){.shape = SHAPE_APPLY, .variant = operation, .width = width, .a = a, .b = b});
}

/* The node, if the datum is just that and it has this shape. */
static const Node *shaped(Datum datum, Shape shape) {
    return datum.node && !datum.bits && node_of(datum)->shape == shape ? node_of(datum) : NULL;
}

static const Node *applying(Datum datum, Operation operation) {
    const Node *node = shaped(datum, SHAPE_APPLY);
    return node && node->variant == operation ? node : NULL;
}

static Datum variable_part(Datum datum) {
    return (Datum){.node = datum.node, .width = datum.width};
}

/* ---- Addresses ---- */

Datum datum_without_region(Datum datum) {
    if (!datum.region) return datum;
    Node address = {.shape = SHAPE_ADDRESS, .width = 64, .rests_on = RESTS_ON_LAYOUT, .serial = datum.region};
    return plus(node_make(address), offset_of(datum));
}

Datum datum_with_region(Datum datum) {
    if (datum.region || !(rests_on(datum) & RESTS_ON_LAYOUT)) return datum;
    const Node *node = node_of(datum);
    if (node->shape == SHAPE_ADDRESS) return add_bits(start_of(node->serial), datum.bits);
    if (node->shape != SHAPE_APPLY || node->variant > OP_SUB) return datum;
    bool swapped = node->variant == OP_ADD && !(rests_on(node->a) & RESTS_ON_LAYOUT);
    Datum distance = swapped ? node->a : node->b;
    if (rests_on(distance) & RESTS_ON_LAYOUT) return datum;
    Datum base = datum_with_region(swapped ? node->b : node->a);
    if (!base.region) return datum;
    return add_bits(datum_advance(base, node->variant == OP_ADD ? distance : minus(word(0), distance)),
                    datum.bits);
}

Datum datum_advance(Datum pointer, Datum distance) {
    Datum moved = plus(offset_of(pointer), datum_without_region(distance));
    moved.region = pointer.region;
    return moved;
}

static void list_regions(Datum datum, uint64_t walk, RegionList *regions) {
    if (!(rests_on(datum) & RESTS_ON_LAYOUT) || node_of(datum)->visited_in == walk) return;
    Node *node = node_of(datum);
    node->visited_in = walk;
    charge(2);
    if (node->shape == SHAPE_ADDRESS) POOL_APPEND(*regions, node->serial);
    list_regions(node->a, walk, regions);
    list_regions(node->b, walk, regions);
    list_regions(node->c, walk, regions);
}

void datum_list_regions(Datum datum, RegionList *regions) {
    if (datum.region) POOL_APPEND(*regions, datum.region);
    list_regions(offset_of(datum), datum_new_walk(), regions);
}

/* ---- Arithmetic ---- */

/* The operands of these two have no constant part. A sum keeps its order, so a pointer stays on the left. */
static Datum sum_of(Datum a, Datum b) {
    if (!a.node || !b.node) return a.node ? a : b;
    const Node *left = applying(a, OP_SUB);
    const Node *right = applying(b, OP_SUB);
    if (left && is_same(left->b, b)) return left->a;
    if (right && is_same(right->b, a)) return right->a;
    if (right && !right->a.node) return minus(a, right->b);
    return make_operation(OP_ADD, a.width, a, b);
}

static Datum difference_of(Datum a, Datum b) {
    if (a.node == b.node) return number(a.width, 0);
    if (!b.node) return a;
    const Node *sum = applying(a, OP_ADD);
    const Node *other = applying(b, OP_ADD);
    const Node *difference = applying(b, OP_SUB);
    if (sum && is_same(sum->a, b)) return sum->b;
    if (sum && is_same(sum->b, b)) return sum->a;
    if (sum && other && is_same(sum->a, other->a)) return minus(sum->b, other->b);
    if (difference && is_same(difference->a, a)) return difference->b;
    return make_operation(OP_SUB, a.width, a, b);
}

static Datum with_constant(Operation operation, Datum a, Datum b) {
    bool is_power = b.bits && !(b.bits & (b.bits - 1));
    bool is_full = b.bits == all_ones(a.width);
    switch (operation) {
    case OP_MUL:
        if (b.bits <= 1) return b.bits ? a : b;
        return add_bits(make_operation(OP_MUL, a.width, variable_part(a), b), a.bits * b.bits);
    case OP_UDIV:
        if (is_power) return datum_apply(OP_LSHR, a, number(a.width, __builtin_ctzll(b.bits)));
        break;
    case OP_UREM:
        if (is_power) return both(a, add_bits(b, -1));
        break;
    case OP_SHL: return times(a, bits_apply(OP_SHL, a.width, 1, b.bits));
    case OP_AND:
        if (!b.bits || is_full) return is_full ? a : b;
        break;
    case OP_OR:
        if (is_full) return b;
        break;
    case OP_XOR:
        if (a.width == 1) return add_bits(a, b.bits);
        break;
    default: break;
    }
    bool is_neutral = operation == OP_SDIV ? b.bits == 1 : !b.bits && operation >= OP_LSHR;
    return is_neutral ? a : make_operation(operation, a.width, a, b);
}

/* Lists that are linked by exclusive or get their pointers back this way. */
static Datum exclusive_or(Datum a, Datum b) {
    if (is_same(a, b)) return number(a.width, 0);
    for (int side = 0; side < 2; side++) {
        const Node *inner = applying(side ? b : a, OP_XOR);
        if (inner && is_same(inner->a, side ? a : b)) return inner->b;
        if (inner && is_same(inner->b, side ? a : b)) return inner->a;
    }
    return b.node ? make_operation(OP_XOR, a.width, a, b) : with_constant(OP_XOR, a, b);
}

Datum datum_apply(Operation operation, Datum a, Datum b) {
    charge(1);
    if (operation <= OP_SUB && is_known(b)) return add_bits(a, operation == OP_ADD ? b.bits : -b.bits);
    if (operation == OP_SUB && a.region == b.region) a.region = b.region = 0;
    a = datum_without_region(a);
    b = datum_without_region(b);
    if (!a.node && !b.node) return number(a.width, bits_apply(operation, a.width, a.bits, b.bits));
    if (operation == OP_ADD) return add_bits(sum_of(variable_part(a), variable_part(b)), a.bits + b.bits);
    if (operation == OP_SUB)
        return add_bits(difference_of(variable_part(a), variable_part(b)), a.bits - b.bits);
    if (!a.node && (operation == OP_MUL || operation >= OP_AND)) return datum_apply(operation, b, a);
    if (operation == OP_XOR) return exclusive_or(a, b);
    if (operation >= OP_AND && is_same(a, b)) return a;
    return b.node ? make_operation(operation, a.width, a, b) : with_constant(operation, a, b);
}

static const Node *extension(Datum datum) {
    const Node *node = applying(datum, OP_ZEXT);
    return node ? node : applying(datum, OP_SEXT);
}

static View view_of_extension(const Node *node) {
    return node->variant == OP_SEXT ? VIEW_SIGNED : VIEW_UNSIGNED;
}

Datum datum_resize(Datum datum, unsigned width, View view) {
    if (datum.width == width) return datum;
    datum = datum_without_region(datum);
    if (!datum.node)
        return number(width, view == VIEW_SIGNED ? (uint64_t)as_signed(datum.bits, datum.width) : datum.bits);
    if (width < datum.width) {
        const Node *inner = extension(variable_part(datum));
        if (inner) return add_bits(datum_resize(inner->a, width, view_of_extension(inner)), datum.bits);
        return make_operation(OP_TRUNC, width, datum, (Datum){0});
    }
    const Node *inner = extension(datum);
    if (inner && (inner->variant == OP_ZEXT || view == VIEW_SIGNED))
        return datum_resize(inner->a, width, view_of_extension(inner));
    return make_operation(view == VIEW_SIGNED ? OP_SEXT : OP_ZEXT, width, datum, (Datum){0});
}

static Datum product_overflows(View view, Datum a, Datum b) {
    if (is_known(a) && !is_known(b)) return product_overflows(view, b, a);
    if (view == VIEW_UNSIGNED && is_known(b))
        return b.bits ? below(number(a.width, all_ones(a.width) / b.bits), a) : truth(false);
    Datum product = datum_apply(OP_MUL, a, b);
    Datum undone = datum_apply(view == VIEW_SIGNED ? OP_SDIV : OP_UDIV, product, b);
    Datum lost = both(opposite(equals_bits(b, 0)), opposite(equals(undone, a)));
    if (view == VIEW_UNSIGNED) return lost;
    return either(lost, both(equals_bits(b, -1), equals_bits(a, view_min(a.width, VIEW_SIGNED))));
}

Datum datum_overflows(Operation operation, View view, Datum a, Datum b) {
    if (operation == OP_MUL) return product_overflows(view, a, b);
    Datum result = datum_apply(operation, a, b);
    Comparison against_a = (operation == OP_ADD ? IS_LESS : IS_GREATER);
    if (view == VIEW_UNSIGNED) return datum_compare(against_a, result, a);
    return datum_apply(OP_XOR, datum_compare(against_a | IN_SIGNED_VIEW, result, a), is_negative(b));
}

/* ---- Conditions ---- */

static Datum make_comparison(Comparison comparison, Datum a, Datum b) {
    return node_make((Node){.shape = SHAPE_COMPARE, .variant = comparison, .width = 1, .a = a, .b = b});
}

static Datum equals_constant(Datum a, Datum constant, unsigned depth) {
    enum { MAX_CHOICES = 6 };
    constant = add_bits(constant, -a.bits);
    a = variable_part(a);
    if (!a.node) return truth(!constant.bits);
    if (a.width == 1) return constant.bits ? a : opposite(a);
    const Node *node = node_of(a);
    if (extension(a)) {
        Datum narrow = resized(constant, node->a.width);
        if (!is_same(datum_resize(narrow, a.width, view_of_extension(node)), constant)) return truth(false);
        return equals_constant(node->a, narrow, depth);
    }
    if (node->shape == SHAPE_BYTE && !alphabet_has(node->variant, constant.bits)) return truth(false);
    if (node->shape == SHAPE_CHOICE && depth < MAX_CHOICES)
        return datum_choice(node->a, equals_constant(node->b, constant, depth + 1),
                            equals_constant(node->c, constant, depth + 1));
    return make_comparison(IS_EQUAL, a, constant);
}

Datum datum_compare(Comparison comparison, Datum a, Datum b) {
    charge(1);
    if (!comparison_orders(comparison) && a.region == b.region) a.region = b.region = 0;
    a = datum_without_region(a);
    b = datum_without_region(b);
    if ((!a.node && !b.node) || is_same(a, b))
        return truth(bits_compare(comparison, a.width, a.bits, b.bits));
    if (comparison == IS_EQUAL) {
        if (a.node == b.node) return truth(false);
        if (a.node < b.node) return datum_compare(IS_EQUAL, b, a);
        if (!b.node) return equals_constant(a, b, 0);
        return make_comparison(IS_EQUAL, variable_part(a), add_bits(b, -a.bits));
    }
    if (comparison == IS_UNEQUAL || comparison & IS_EQUAL)
        return opposite(datum_compare(comparison_negated(comparison), a, b));
    if (comparison & IS_GREATER) return datum_compare(comparison_swapped(comparison), b, a);
    if (comparison == IS_LESS && is_exactly(b, 0)) return truth(false);
    return make_comparison(comparison, a, b);
}

Datum datum_choice(Datum condition, Datum a, Datum b) {
    if (!condition.node) return condition.bits ? a : b;
    if (is_same(a, b)) return a;
    if (condition.bits) return datum_choice(opposite(condition), b, a);
    if (a.width == 1 && !a.node) return a.bits ? either(condition, b) : both(opposite(condition), b);
    if (a.width == 1 && !b.node) return b.bits ? either(opposite(condition), a) : both(condition, a);
    RegionId shared = a.region == b.region ? a.region : 0;
    Datum chosen = node_make((Node){.shape = SHAPE_CHOICE,
                                    .width = a.width,
                                    .a = condition,
                                    .b = shared ? offset_of(a) : datum_without_region(a),
                                    .c = shared ? offset_of(b) : datum_without_region(b)});
    chosen.region = shared;
    return chosen;
}

/* ---- Bytes: what is stored in parts and loaded whole is the value that it was ---- */

Datum datum_part(Datum datum, unsigned index) {
    datum = datum_without_region(datum);
    if (!datum.node) return number(8, datum.bits >> 8 * index);
    if (datum.width == 8) return datum;
    return node_make((Node){.shape = SHAPE_PART, .variant = index, .width = 8, .a = datum});
}

Datum datum_join(const Datum *bytes, unsigned count) {
    const Node *first = shaped(bytes[0], SHAPE_PART);
    unsigned matching = 0;
    for (const Node *part; matching < count && (part = shaped(bytes[matching], SHAPE_PART)); matching++)
        if (part->variant != matching || !is_same(part->a, first->a)) break;
    if (matching == count && count > 1) return resized(first->a, 8 * count);
    Datum joined = resized(bytes[0], 8 * count);
    for (unsigned i = 1; i < count; i++)
        joined = either(joined, times(resized(bytes[i], 8 * count), (uint64_t)1 << 8 * i));
    return joined;
}
