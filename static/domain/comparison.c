/* static/domain/comparison.c: what a comparison says of its operands, and of the loop that it ends. */
#include "static/domain/interval.h"

Comparison comparison_negated(Comparison comparison) {
    return comparison ^ (IS_LESS | IS_EQUAL | IS_GREATER);
}

bool comparison_orders(Comparison comparison) {
    return !(comparison & IS_LESS) != !(comparison & IS_GREATER);
}

Comparison comparison_swapped(Comparison comparison) {
    return comparison_orders(comparison) ? comparison ^ IS_UNEQUAL : comparison;
}

View comparison_view(Comparison comparison) {
    return comparison & IN_SIGNED_VIEW ? VIEW_SIGNED : VIEW_UNSIGNED;
}

/* All that an ordering comparison with `bound` lets through. */
static Interval admitted(Comparison comparison, Range bound) {
    View view = comparison_view(comparison);
    int gap = comparison & IS_EQUAL ? 0 : 1;
    if (comparison & IS_LESS) return (Interval){view_min(bound.width, view), range_max(bound, view) - gap, 1};
    return (Interval){range_min(bound, view) + gap, view_max(bound.width, view), 1};
}

Range range_satisfying(Range a, Comparison comparison, Range b) {
    if (b.empty) return b;
    if (comparison_orders(comparison)) return range_meet(a, range_wrap(a.width, admitted(comparison, b)));
    if (comparison & IS_EQUAL) return range_meet(a, b);
    if (b.span) return a;
    /* A hole in the middle of an arc is not worth the arc's ends. */
    bool at_end = b.first == a.first || b.first == ((a.first + a.span) & all_ones(a.width));
    if (!at_end && !range_is_top(a)) return a;
    return range_meet(a, range_between(a.width, (Wide)b.first + 1, (Wide)b.first + all_ones(a.width)));
}

/* A sequence that can step over its bound may never meet it. */
static Range trips_until_equal(Range first, int64_t step, Range bound) {
    Range distance = step > 0 ? range_apply(OP_SUB, first.width, bound, first)
                              : range_apply(OP_SUB, first.width, first, bound);
    if (!range_all_multiples(distance, magnitude(step))) return range_top(64);
    return range_between(64, 0, range_max(distance, VIEW_UNSIGNED) / magnitude(step));
}

/* A sequence that can wrap on its step out of the admitted values may come back into them. */
static Range trips_while_ordered(Range first, int64_t step, Comparison comparison, Range bound) {
    View view = comparison_view(comparison);
    Interval inside = admitted(comparison, bound);
    bool may_wrap = step > 0 ? inside.high + step > view_max(first.width, view)
                             : inside.low + step < view_min(first.width, view);
    if (may_wrap) return range_top(64);
    Wide distance = step > 0 ? inside.high - range_min(first, view) : range_max(first, view) - inside.low;
    return range_between(64, 0, distance < 0 ? 0 : distance / magnitude(step) + 1);
}

Range range_trips(Range first, int64_t step, Comparison comparison, Range bound) {
    if (first.empty || bound.empty) return range_bottom(64);
    if (!step) return range_top(64);
    if (comparison_orders(comparison)) return trips_while_ordered(first, step, comparison, bound);
    return comparison & IS_EQUAL ? range_top(64) : trips_until_equal(first, step, bound);
}

Range range_travel(Range trips, Range step) {
    if (trips.empty) return range_bottom(step.width);
    Wide most = range_max(trips, VIEW_UNSIGNED);
    Interval steps[2];
    unsigned count = range_pieces(step, VIEW_SIGNED, steps);
    if (most > INT64_MAX || count > 1) return range_top(step.width);
    if (!count) return range_constant(step.width, 0);
    return range_wrap(step.width, (Interval){lesser(0, steps->low * most), greater(0, steps->high * most),
                                             common_divisor(magnitude(steps->low), steps->stride)});
}
