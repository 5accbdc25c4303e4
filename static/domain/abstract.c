/* static/domain/abstract.c: pointer arithmetic. An address plus or minus a number is an address, and two
 * addresses with one anchor have a difference and an order. All else that is done to an address gives any
 * number. */
#include "static/domain/abstract.h"

Range abstract_range(Abstract value) {
    return value.anchor && !abstract_is_bottom(value) ? range_top(value.offset.width) : value.offset;
}

Region abstract_surroundings(Abstract value) {
    if (value.anchor) return region_moved(value.region, value.offset);
    return range_is_only(value.offset, 0) ? region_of_null() : (Region){0};
}

bool abstract_leq(Abstract a, Abstract b) {
    return abstract_is_bottom(a) ||
           (a.anchor == b.anchor && range_leq(a.offset, b.offset) && region_leq(a.region, b.region));
}

Abstract abstract_join(Abstract a, Abstract b) {
    if (abstract_is_bottom(a) || abstract_is_bottom(b)) return abstract_is_bottom(a) ? b : a;
    a.offset = range_join(a.offset, b.offset);
    a.region = region_join(a.region, b.region);
    return a;
}

Abstract abstract_meet(Abstract a, Abstract b) {
    if (abstract_is_bottom(b)) return b;
    if (a.anchor != b.anchor) return a;
    a.offset = range_meet(a.offset, b.offset);
    a.region = region_meet(a.region, b.region);
    return a;
}

Abstract abstract_apply(Operation operation, unsigned width, Abstract a, Abstract b) {
    if (operation == OP_ADD && !a.anchor && b.anchor) return abstract_apply(OP_ADD, width, b, a);
    if ((operation == OP_ADD || operation == OP_SUB) && !b.anchor) {
        a.offset = range_apply(operation, width, a.offset, b.offset);
        return a;
    }
    if (operation == OP_SUB && a.anchor == b.anchor)
        return abstract_number(range_apply(OP_SUB, width, a.offset, b.offset));
    return abstract_number(range_apply(operation, width, abstract_range(a), abstract_range(b)));
}

/* Restates a comparison of two values as one of their offsets, if it can. */
static bool compare_offsets(Abstract a, Comparison *comparison, Abstract b) {
    if (a.anchor != b.anchor) return false;
    if (!a.anchor || !comparison_orders(*comparison)) return true;
    if (comparison_view(*comparison) == VIEW_SIGNED) return false;
    *comparison |= IN_SIGNED_VIEW;
    return region_keeps_order(a.region, a.offset) && region_keeps_order(b.region, b.offset);
}

Abstract abstract_satisfying(Abstract a, Comparison comparison, Abstract b) {
    if (abstract_is_bottom(b)) return b;
    if (comparison == IS_UNEQUAL && !b.anchor && range_is_only(b.offset, 0) && range_is_only(a.offset, 0) &&
        a.region.nullness == MAY_BE_NULL)
        a.region.nullness = NOT_NULL;
    if (compare_offsets(a, &comparison, b)) a.offset = range_satisfying(a.offset, comparison, b.offset);
    return a;
}

/* An address that falls may wrap below zero on its last step, which its offset would not show. */
Range abstract_trips(Abstract first, int64_t step, Comparison comparison, Abstract bound) {
    if (abstract_is_bottom(first) || abstract_is_bottom(bound)) return range_bottom(64);
    bool may_wrap =
        first.anchor && step < 0 && comparison_orders(comparison) &&
        !region_keeps_order(bound.region, range_apply(OP_ADD, 64, bound.offset, range_constant(64, step)));
    if (may_wrap || !compare_offsets(first, &comparison, bound)) return range_top(64);
    return range_trips(first.offset, step, comparison, bound.offset);
}
