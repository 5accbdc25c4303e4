/* tests/unit/range_test.c: holds every operation on ranges to concrete arithmetic: for all ranges and values
 * of up to four bits, and for a seeded sample at the machine's widths. */
// sources: static/domain/range.c static/domain/arithmetic.c static/domain/comparison.c
#include "static/domain/interval.h"

#include <assert.h>
#include <stdio.h>
#include <stdlib.h>

enum { SMALL_WIDTH = 4, MAX_MEMBERS = 16, MAX_CASES = 1024, SAMPLES = 5000, COMPARISONS = 16 };

/* A range with its values: all of them if they fit, else some. */
typedef struct {
    Range range;
    uint64_t members[MAX_MEMBERS];
    unsigned count;
} Case;

#define FOR_MEMBERS(member, of) \
    for (const uint64_t *(member) = (of)->members; (member) < (of)->members + (of)->count; (member)++)

static void require(bool holds, const char *law, int variant, Range a, Range b) {
    if (holds) return;
    printf("%s %d fails at width %d for %#lx+%#lx/%#lx and %#lx+%#lx/%#lx\n", law, variant, a.width, a.first,
           a.span, a.stride, b.first, b.span, b.stride);
    exit(1);
}

/* ---- Concrete arithmetic ---- */

static Wide seen(uint64_t bits, unsigned width, View view) {
    return bits > view_max(width, view) ? (Wide)bits - ((Wide)1 << width) : bits;
}

static Wide clamped(Wide value, unsigned width, View view) {
    return greater(view_min(width, view), lesser(value, view_max(width, view)));
}

static bool is_undefined(Operation operation, unsigned width, uint64_t x, uint64_t y) {
    switch (operation) {
    case OP_UDIV:
    case OP_UREM: return !y;
    case OP_SDIV:
    case OP_SREM: return !y || (x == 1ULL << (width - 1) && y == all_ones(width));
    case OP_SHL:
    case OP_LSHR:
    case OP_ASHR: return y >= width;
    case OP_CTLZ:
    case OP_CTTZ: return !x && y;
    default: return false;
    }
}

static uint64_t computed(Operation operation, unsigned width, uint64_t x, uint64_t y) {
    Wide signed_x = seen(x, width, VIEW_SIGNED);
    Wide signed_y = seen(y, width, VIEW_SIGNED);
    switch (operation) {
    case OP_ADD: return x + y;
    case OP_SUB: return x - y;
    case OP_MUL: return x * y;
    case OP_UDIV: return x / y;
    case OP_SDIV: return signed_x / signed_y;
    case OP_UREM: return x % y;
    case OP_SREM: return signed_x % signed_y;
    case OP_SHL: return x << y;
    case OP_LSHR: return x >> y;
    case OP_ASHR: return signed_x >> y;
    case OP_AND: return x & y;
    case OP_OR: return x | y;
    case OP_XOR: return x ^ y;
    case OP_UMIN: return lesser(x, y);
    case OP_UMAX: return greater(x, y);
    case OP_SMIN: return lesser(signed_x, signed_y);
    case OP_SMAX: return greater(signed_x, signed_y);
    case OP_UADD_SAT: return clamped((Wide)x + y, width, VIEW_UNSIGNED);
    case OP_USUB_SAT: return clamped((Wide)x - y, width, VIEW_UNSIGNED);
    case OP_SADD_SAT: return clamped(signed_x + signed_y, width, VIEW_SIGNED);
    case OP_SSUB_SAT: return clamped(signed_x - signed_y, width, VIEW_SIGNED);
    case OP_CTLZ: return x ? __builtin_clzll(x) - (64 - width) : width;
    case OP_CTTZ: return x ? (unsigned)__builtin_ctzll(x) : width;
    case OP_CTPOP: return __builtin_popcountll(x);
    case OP_ABS: return magnitude(signed_x);
    case OP_SEXT: return signed_x;
    default: return x;
    }
}

static bool compares(uint64_t x, Comparison comparison, uint64_t y, unsigned width) {
    View view = comparison_view(comparison);
    Wide difference = seen(x & all_ones(width), width, view) - seen(y, width, view);
    return comparison & (difference < 0 ? IS_LESS : difference ? IS_GREATER : IS_EQUAL);
}

static bool is_comparison(Comparison comparison) {
    return comparison == IS_EQUAL || comparison == IS_UNEQUAL || comparison_orders(comparison);
}

/* ---- The laws ---- */

static bool is_well_formed(Range range) {
    return range.first <= all_ones(range.width) && range.span <= all_ones(range.width) &&
           (range.span ? range.stride && range.span % range.stride == 0 : !range.stride);
}

static void check_operation(Operation operation, unsigned width, const Case *a, const Case *b) {
    Range result = range_apply(operation, width, a->range, b->range);
    bool holds = is_well_formed(result) && result.width == width;
    if (holds && range_is_top(result)) return;
    FOR_MEMBERS(x, a)
    FOR_MEMBERS(y, b)
    holds &= !is_undefined(operation, a->range.width, *x, *y) &&
             range_contains(result, computed(operation, a->range.width, *x, *y));
    require(holds, "operation", operation, a->range, b->range);
}

static void check_lattice(const Case *a, const Case *b) {
    Range joined = range_join(a->range, b->range);
    Range met = range_meet(a->range, b->range);
    Range widened = range_widen(a->range, b->range, b->members, b->count ? 1 : 0);
    bool holds = is_well_formed(joined) && is_well_formed(met) && is_well_formed(widened);
    bool included = true;
    FOR_MEMBERS(x, a) {
        included &= range_contains(b->range, *x);
        holds &= range_contains(joined, *x) && range_contains(widened, *x) &&
                 (!range_contains(b->range, *x) || range_contains(met, *x));
    }
    FOR_MEMBERS(y, b) holds &= range_contains(joined, *y) && range_contains(widened, *y);
    require(holds, "join, meet or widening", 0, a->range, b->range);
    bool leq = range_leq(a->range, b->range);
    require(a->range.width <= SMALL_WIDTH ? leq == included : leq <= included, "order", 0, a->range,
            b->range);
}

static void check_comparison(Comparison comparison, const Case *a, const Case *b) {
    unsigned width = a->range.width;
    Range result = range_satisfying(a->range, comparison, b->range);
    bool holds = is_well_formed(result);
    FOR_MEMBERS(x, a)
    FOR_MEMBERS(y, b) holds &= !compares(*x, comparison, *y, width) || range_contains(result, *x);
    require(holds, "comparison", (int)comparison, a->range, b->range);
}

static void check_trips(Comparison comparison, int64_t step, const Case *first, const Case *bound) {
    Range trips = range_trips(first->range, step, comparison, bound->range);
    if (range_is_top(trips)) return;
    FOR_MEMBERS(x, first)
    FOR_MEMBERS(y, bound)
    for (uint64_t trip = 0; compares(*x + trip * step, comparison, *y, first->range.width); trip++)
        require(range_contains(trips, trip + 1), "trips", (int)comparison, first->range, bound->range);
}

static void check_pair(const Case *a, const Case *b) {
    check_lattice(a, b);
    for (Operation operation = OP_ADD; operation < OP_CTPOP; operation++)
        check_operation(operation, a->range.width, a, b);
    for (Comparison comparison = 0; comparison < COMPARISONS; comparison++) {
        if (!is_comparison(comparison)) continue;
        check_comparison(comparison, a, b);
        for (int64_t step = -4; a->range.width == 3 && step < 4; step++) check_trips(comparison, step, a, b);
    }
}

static void check_travel(const Case *step) {
    Range travel = range_travel(range_between(64, 0, 3), step->range);
    bool holds = range_contains(travel, 0);
    FOR_MEMBERS(x, step)
    FOR_MEMBERS(y, step)
    FOR_MEMBERS(z, step)
    holds &=
        range_contains(travel, *x) && range_contains(travel, *x + *y) && range_contains(travel, *x + *y + *z);
    require(holds, "travel", 0, step->range, step->range);
}

static void check_one(const Case *a) {
    unsigned width = a->range.width;
    check_operation(OP_CTPOP, width, a, a);
    check_operation(OP_ABS, width, a, a);
    for (unsigned other = 1; other <= 64; other++) {
        if (other < width) check_operation(OP_TRUNC, other, a, a);
        if (other > width) check_operation(OP_ZEXT, other, a, a);
        if (other > width) check_operation(OP_SEXT, other, a, a);
    }
    check_travel(a);
    FOR_MEMBERS(x, a)
    for (View view = VIEW_UNSIGNED; view <= VIEW_SIGNED; view++)
        require(range_contains(a->range, *x) && range_min(a->range, view) <= seen(*x, width, view) &&
                    seen(*x, width, view) <= range_max(a->range, view),
                "bounds", view, a->range, a->range);
}

/* ---- The cases ---- */

static Case case_of(unsigned width, uint64_t first, uint64_t stride, uint64_t steps) {
    Case made = {.range = {first, stride * steps, steps ? stride : 0, width, false}};
    for (; made.count < MAX_MEMBERS && made.count <= steps; made.count++) {
        uint64_t index = steps < MAX_MEMBERS ? made.count : (Wide)steps * made.count / (MAX_MEMBERS - 1);
        made.members[made.count] = (first + index * stride) & all_ones(width);
    }
    return made;
}

static void check_all(unsigned width) {
    static Case cases[MAX_CASES];
    size_t count = 0;
    cases[count++] = (Case){.range = range_bottom(width)};
    for (uint64_t first = 0; first <= all_ones(width); first++) {
        cases[count++] = case_of(width, first, 0, 0);
        for (uint64_t stride = 1; stride <= all_ones(width); stride++)
            for (uint64_t steps = 1; steps * stride <= all_ones(width); steps++)
                cases[count++] = case_of(width, first, stride, steps);
    }
    for (const Case *a = cases; a < cases + count; a++) {
        check_one(a);
        for (const Case *b = cases; b < cases + count; b++) check_pair(a, b);
    }
}

static uint64_t random_bits(void) {
    static uint64_t state = 1;
    state = state * 6364136223846793005ULL + 1442695040888963407ULL;
    return state ^ state >> 32;
}

/* Of any size, and often near a limit of either view. */
static uint64_t random_number(unsigned width) {
    uint64_t number = random_bits() >> random_bits() % 64;
    if (random_bits() % 4 == 0) number = -number;
    if (random_bits() % 4 == 0) number += 1ULL << (width - 1);
    return number & all_ones(width);
}

static Case random_case(unsigned width) {
    uint64_t stride = random_bits() % 2 ? 1 : random_number(width) ?: 1;
    return case_of(width, random_number(width), stride, random_number(width) / stride);
}

static void check_sample(unsigned width) {
    for (int i = 0; i < SAMPLES; i++) {
        Case a = random_case(width);
        Case b = i % 4 ? random_case(width) : case_of(width, random_bits() % width, 0, 0);
        if (i % 16 == 0) check_one(&a);
        check_pair(&a, &b);
    }
}

/* Top would satisfy every law above. */
static void check_precision(void) {
    Range any = range_top(32);
    Range rounded = range_apply(OP_AND, 32, range_between(32, 8, 100), range_constant(32, -8));
    assert(rounded.first == 8 && rounded.span == 88 && rounded.stride == 8);
    assert(range_max(range_apply(OP_UREM, 32, any, range_constant(32, 10)), VIEW_UNSIGNED) == 9);
    assert(range_min(range_apply(OP_SREM, 32, any, range_constant(32, 10)), VIEW_SIGNED) == -9);
    assert(range_max(range_apply(OP_LSHR, 32, any, range_constant(32, 28)), VIEW_UNSIGNED) == 15);
    assert(range_apply(OP_MUL, 32, range_between(32, 0, 9), range_constant(32, 12)).stride == 12);
    assert(range_max(range_trips(range_constant(32, 8), 8, IS_UNEQUAL, rounded), VIEW_UNSIGNED) == 11);
    assert(range_is_top(range_trips(range_constant(32, 4), 8, IS_UNEQUAL, rounded)));
    assert(range_meet(range_between(32, 0, 5), range_between(32, 6, 9)).empty);
}

int main(void) {
    check_precision();
    for (unsigned width = 1; width <= SMALL_WIDTH; width++) check_all(width);
    for (unsigned width = 8; width <= 64; width *= 2) check_sample(width);
}
