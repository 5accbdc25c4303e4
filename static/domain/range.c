/* static/domain/range.c: the representation of ranges, and their lattice. */
#include "static/domain/interval.h"

Stride common_divisor(Stride a, Stride b) {
    if (a == 1 || b == 1) return 1;
    while (b) {
        Stride rest = a % b;
        a = b;
        b = rest;
    }
    return a;
}

Range range_top(unsigned width) {
    return (Range){.span = all_ones(width), .stride = 1, .width = width};
}

Range range_bottom(unsigned width) {
    return (Range){.width = width, .empty = true};
}

Range range_constant(unsigned width, uint64_t bits) {
    return (Range){.first = bits & all_ones(width), .width = width};
}

Range range_between(unsigned width, Wide low, Wide high) {
    return range_wrap(width, (Interval){low, high, 1});
}

Range range_wrap(unsigned width, Interval interval) {
    if (interval.low > interval.high) return range_bottom(width);
    uint64_t mask = all_ones(width);
    uint64_t first = (uint64_t)interval.low & mask;
    Stride span = (Stride)interval.high - (Stride)interval.low;
    if (interval.stride > 1) span -= span % interval.stride;
    Stride power = interval.stride & -interval.stride;
    if (!span || power > mask) return range_constant(width, first);
    if (span <= mask && span + interval.stride != (Stride)mask + 1)
        return (Range){first, span, interval.stride, width, false};
    /* Once round the circle, only the low bits are known. */
    return (Range){first & (power - 1), mask - (power - 1), power, width, false};
}

unsigned range_pieces(Range range, View view, Interval pieces[2]) {
    if (range.empty) return 0;
    Wide circle = (Wide)1 << range.width;
    Wide limit = view_max(range.width, view);
    Wide low = range.first > limit ? range.first - circle : range.first;
    Wide high = low + range.span;
    if (high <= limit) {
        pieces[0] = (Interval){low, high, range.stride};
        return 1;
    }
    Wide last = limit - (uint64_t)(limit - low) % range.stride;
    pieces[0] = (Interval){last + range.stride - circle, high - circle, range.stride};
    pieces[1] = (Interval){low, last, range.stride};
    for (unsigned i = 0; i < 2; i++)
        if (pieces[i].low == pieces[i].high) pieces[i].stride = 0;
    return 2;
}

Wide range_min(Range range, View view) {
    Interval pieces[2];
    return range_pieces(range, view, pieces) ? pieces[0].low : 0;
}

Wide range_max(Range range, View view) {
    Interval pieces[2];
    unsigned count = range_pieces(range, view, pieces);
    return count ? pieces[count - 1].high : 0;
}

bool range_is_top(Range range) {
    return range.stride == 1 && range.span == all_ones(range.width);
}

bool range_is_only(Range range, uint64_t bits) {
    return !range.empty && !range.span && range.first == bits;
}

bool range_contains(Range range, uint64_t bits) {
    uint64_t distance = (bits - range.first) & all_ones(range.width);
    return !range.empty && distance <= range.span && (!distance || distance % range.stride == 0);
}

bool range_all_multiples(Range range, uint64_t divisor) {
    Interval pieces[2];
    for (unsigned i = range_pieces(range, VIEW_UNSIGNED, pieces); i--;)
        if ((uint64_t)pieces[i].low % divisor || (uint64_t)pieces[i].stride % divisor) return false;
    return true;
}

static Range rotated(Range range, uint64_t distance) {
    range.first = (range.first + distance) & all_ones(range.width);
    return range;
}

bool range_leq(Range a, Range b) {
    if (a.empty || b.empty) return a.empty;
    Range from_b = rotated(a, -b.first);
    return range_max(from_b, VIEW_UNSIGNED) <= b.span &&
           (b.stride <= 1 || range_all_multiples(from_b, b.stride));
}

/* The arc that starts where `a` does and runs on until it has covered both. */
static Range arc_over(Range a, Range b) {
    uint64_t distance = (b.first - a.first) & all_ones(a.width);
    Wide span = greater(a.span, (Wide)distance + b.span);
    Stride stride = common_divisor(common_divisor(a.stride, b.stride), distance);
    return range_wrap(a.width, (Interval){a.first, a.first + span, stride});
}

Range range_join(Range a, Range b) {
    if (range_leq(b, a)) return a;
    if (range_leq(a, b)) return b;
    Range from_a = arc_over(a, b);
    Range from_b = arc_over(b, a);
    return from_a.span <= from_b.span ? from_a : from_b;
}

/* Keeps the spacing of the sparser. */
static Interval overlap(Interval a, Interval b) {
    Interval grid = !a.stride || (b.stride && a.stride >= b.stride) ? a : b;
    Wide low = greater(a.low, b.low);
    Wide past_point = grid.stride > 1 ? (low - grid.low) % (Wide)grid.stride : 0;
    if (past_point) low += (Wide)grid.stride - past_point;
    return (Interval){low, lesser(a.high, b.high), grid.stride};
}

Range range_meet(Range a, Range b) {
    if (range_leq(a, b)) return a;
    if (range_leq(b, a)) return b;
    Range result = range_bottom(a.width);
    if (!a.span || !b.span) return result;
    Interval pieces[2];
    for (unsigned i = range_pieces(rotated(b, -a.first), VIEW_UNSIGNED, pieces); i--;) {
        Interval common = overlap((Interval){0, a.span, a.stride}, pieces[i]);
        common.low += a.first;
        common.high += a.first;
        result = range_join(result, range_wrap(a.width, common));
    }
    return result;
}

/* How far `end` is from the nearest stop in a direction, 1 or -1, in whole strides. */
static uint64_t room_to_stop(Range range, uint64_t end, int direction, const uint64_t *stops, size_t count) {
    uint64_t mask = all_ones(range.width);
    uint64_t room = (direction > 0 ? ~end : end) & mask >> 1;
    for (size_t i = 0; i < count; i++) room = lesser(room, (stops[i] - end) * direction & mask);
    return room - room % range.stride;
}

Range range_widen(Range previous, Range next, const uint64_t *thresholds, size_t threshold_count) {
    Range both = range_join(previous, next);
    if (previous.empty || !both.stride) return both;
    uint64_t last = both.first + both.span;
    Interval wider = {both.first, (Wide)both.first + both.span, both.stride};
    if (both.first != previous.first)
        wider.low -= room_to_stop(both, both.first, -1, thresholds, threshold_count);
    if ((last ^ (previous.first + previous.span)) & all_ones(both.width))
        wider.high += room_to_stop(both, last, 1, thresholds, threshold_count);
    return range_wrap(both.width, wider);
}
