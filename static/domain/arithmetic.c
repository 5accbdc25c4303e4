/* static/domain/arithmetic.c: the machine's integer operations on ranges. Each rule sees one piece of each
 * operand, in the view that suits it, and the results are joined. */
#include "static/domain/interval.h"

typedef Range Rule(unsigned width, Interval a, Interval b);

static bool is_single(Interval interval) {
    return interval.low == interval.high;
}

/* ---- Sums, products and quotients ---- */

static Interval sum(Interval a, Interval b) {
    return (Interval){a.low + b.low, a.high + b.high, common_divisor(a.stride, b.stride)};
}

static Interval negated(Interval a) {
    return (Interval){-a.high, -a.low, a.stride};
}

static Interval unrolled(Range range) {
    return (Interval){range.first, (Wide)range.first + range.span, range.stride};
}

static Range hull_of_corners(unsigned width, Wide a, Wide b, Wide c, Wide d, Stride stride) {
    return range_wrap(
        width, (Interval){lesser(lesser(a, b), lesser(c, d)), greater(greater(a, b), greater(c, d)), stride});
}

static Range multiply(unsigned width, Interval a, Interval b) {
    Stride stride = common_divisor(common_divisor(magnitude(a.low) * b.stride, magnitude(b.low) * a.stride),
                                   a.stride * b.stride);
    return hull_of_corners(width, a.low * b.low, a.low * b.high, a.high * b.low, a.high * b.high, stride);
}

static bool division_may_trap(unsigned width, Interval a, Interval b) {
    return (b.low <= 0 && b.high >= 0) || (a.low == view_min(width, VIEW_SIGNED) && b.high == -1);
}

static Stride quotient_stride(Interval a, Wide divisor) {
    return a.stride % divisor ? 1 : a.stride / divisor;
}

/* Rounding towards zero keeps the spacing only on one side of zero. */
static Range divide(unsigned width, Interval a, Interval b) {
    if (division_may_trap(width, a, b)) return range_top(width);
    Stride stride = is_single(b) && a.low >= 0 ? quotient_stride(a, magnitude(b.low)) : 1;
    return hull_of_corners(width, a.low / b.low, a.low / b.high, a.high / b.low, a.high / b.high, stride);
}

static Range remainder_of(unsigned width, Interval a, Interval b) {
    if (division_may_trap(width, a, b)) return range_top(width);
    if (is_single(a) && is_single(b)) return range_constant(width, a.low % b.low);
    if (greater(-a.low, a.high) < lesser(magnitude(b.low), magnitude(b.high))) return range_wrap(width, a);
    Wide most = greater(-b.low, b.high) - 1;
    return range_between(width, greater(lesser(a.low, 0), -most), lesser(greater(a.high, 0), most));
}

/* ---- Shifts ---- */

static bool shifts_too_far(unsigned width, Interval amount) {
    return amount.low < 0 || amount.high >= width;
}

static Range shift_left(unsigned width, Interval a, Interval b) {
    if (shifts_too_far(width, b)) return range_top(width);
    Wide least = (Wide)1 << b.low;
    return multiply(width, a, (Interval){least, (Wide)1 << b.high, is_single(b) ? 0 : least});
}

static Range shift_right(unsigned width, Interval a, Interval b) {
    if (shifts_too_far(width, b)) return range_top(width);
    return hull_of_corners(width, a.low >> b.low, a.low >> b.high, a.high >> b.low, a.high >> b.high,
                           is_single(b) ? quotient_stride(a, (Wide)1 << b.low) : 1);
}

/* ---- Bits, in the unsigned view ---- */

typedef struct {
    uint64_t surely, maybe; /* the bits that are set in every value, and in any */
} Bits;

static unsigned bit_length(uint64_t bits) {
    return bits ? 64 - __builtin_clzll(bits) : 0;
}

/* The bits below the prefix that all the values share. */
static uint64_t varying_bits(Interval a) {
    return is_single(a) ? 0 : all_ones(bit_length(a.low ^ a.high));
}

static Bits bits_of(Interval a) {
    uint64_t unknown = varying_bits(a) & -(uint64_t)(a.stride & -a.stride);
    return (Bits){a.low & ~unknown, a.low | unknown};
}

static Range with_bits(unsigned width, Bits bits, Wide low, Wide high) {
    uint64_t unknown = bits.maybe & ~bits.surely;
    return range_meet(range_wrap(width, (Interval){bits.surely, bits.maybe, unknown & -unknown}),
                      range_between(width, low, high));
}

/* A mask that clears only the lowest of the varying bits rounds down, which keeps the order. */
static Range bitwise_and(unsigned width, Interval a, Interval b) {
    Bits x = bits_of(a);
    Bits y = bits_of(b);
    Bits both = {x.surely & y.surely, x.maybe & y.maybe};
    if (is_single(b) && (varying_bits(a) & ~b.low) < (b.low & -b.low))
        return with_bits(width, both, a.low & b.low, a.high & b.low);
    return with_bits(width, both, 0, lesser(a.high, b.high));
}

static Range bitwise_or(unsigned width, Interval a, Interval b) {
    Bits x = bits_of(a);
    Bits y = bits_of(b);
    if (!(x.maybe & y.maybe)) return range_wrap(width, sum(a, b));
    return with_bits(width, (Bits){x.surely | y.surely, x.maybe | y.maybe}, greater(a.low, b.low),
                     a.high + b.high);
}

/* Flipping bits that are all set in the other operand subtracts them from it. */
static Range bitwise_xor(unsigned width, Interval a, Interval b) {
    Bits x = bits_of(a);
    Bits y = bits_of(b);
    if (!(x.maybe & ~y.surely)) return range_wrap(width, sum(b, negated(a)));
    Bits either = {(x.surely & ~y.maybe) | (y.surely & ~x.maybe),
                   (x.maybe | y.maybe) & ~(x.surely & y.surely)};
    return with_bits(width, either, 0, a.high + b.high);
}

static Range count_leading_zeros(unsigned width, Interval a, Interval zero_is_undefined) {
    if (!a.low && zero_is_undefined.high) return range_top(width);
    return range_between(width, width - bit_length(a.high), width - bit_length(a.low));
}

static Range count_trailing_zeros(unsigned width, Interval a, Interval zero_is_undefined) {
    if (!a.low && zero_is_undefined.high) return range_top(width);
    return range_between(width, 0, a.low ? bit_length(a.high) - 1 : width);
}

static Range count_ones(unsigned width, Interval a, Interval unused) {
    (void)unused;
    Bits bits = bits_of(a);
    return range_between(width, __builtin_popcountll(bits.surely), __builtin_popcountll(bits.maybe));
}

/* ---- Choices and clamps ---- */

static Stride shared_stride(Interval a, Interval b) {
    return common_divisor(common_divisor(a.stride, b.stride), magnitude(a.low - b.low));
}

static Range minimum(unsigned width, Interval a, Interval b) {
    return range_wrap(width, (Interval){lesser(a.low, b.low), lesser(a.high, b.high), shared_stride(a, b)});
}

static Range maximum(unsigned width, Interval a, Interval b) {
    return range_wrap(width, (Interval){greater(a.low, b.low), greater(a.high, b.high), shared_stride(a, b)});
}

static Range saturated(unsigned width, View view, Interval exact) {
    Wide low = view_min(width, view);
    Wide high = view_max(width, view);
    return range_between(width, greater(low, lesser(exact.low, high)),
                         greater(low, lesser(exact.high, high)));
}

static Range add_unsigned_saturating(unsigned width, Interval a, Interval b) {
    return saturated(width, VIEW_UNSIGNED, sum(a, b));
}

static Range subtract_unsigned_saturating(unsigned width, Interval a, Interval b) {
    return saturated(width, VIEW_UNSIGNED, sum(a, negated(b)));
}

static Range add_signed_saturating(unsigned width, Interval a, Interval b) {
    return saturated(width, VIEW_SIGNED, sum(a, b));
}

static Range subtract_signed_saturating(unsigned width, Interval a, Interval b) {
    return saturated(width, VIEW_SIGNED, sum(a, negated(b)));
}

static Range absolute(unsigned width, Interval a, Interval unused) {
    (void)unused;
    if (a.low < 0 && a.high > 0) return range_between(width, 0, greater(-a.low, a.high));
    return range_wrap(width, a.low < 0 ? negated(a) : a);
}

static Range resize(unsigned width, Interval a, Interval unused) {
    (void)unused;
    return range_wrap(width, a);
}

/* ---- Dispatch ---- */

static const struct {
    Rule *rule;
    View view;
} rules[] = {
    [OP_MUL] = {multiply, VIEW_SIGNED},
    [OP_UDIV] = {divide, VIEW_UNSIGNED},
    [OP_SDIV] = {divide, VIEW_SIGNED},
    [OP_UREM] = {remainder_of, VIEW_UNSIGNED},
    [OP_SREM] = {remainder_of, VIEW_SIGNED},
    [OP_SHL] = {shift_left, VIEW_SIGNED},
    [OP_LSHR] = {shift_right, VIEW_UNSIGNED},
    [OP_ASHR] = {shift_right, VIEW_SIGNED},
    [OP_AND] = {bitwise_and, VIEW_UNSIGNED},
    [OP_OR] = {bitwise_or, VIEW_UNSIGNED},
    [OP_XOR] = {bitwise_xor, VIEW_UNSIGNED},
    [OP_UMIN] = {minimum, VIEW_UNSIGNED},
    [OP_UMAX] = {maximum, VIEW_UNSIGNED},
    [OP_SMIN] = {minimum, VIEW_SIGNED},
    [OP_SMAX] = {maximum, VIEW_SIGNED},
    [OP_UADD_SAT] = {add_unsigned_saturating, VIEW_UNSIGNED},
    [OP_USUB_SAT] = {subtract_unsigned_saturating, VIEW_UNSIGNED},
    [OP_SADD_SAT] = {add_signed_saturating, VIEW_SIGNED},
    [OP_SSUB_SAT] = {subtract_signed_saturating, VIEW_SIGNED},
    [OP_CTLZ] = {count_leading_zeros, VIEW_UNSIGNED},
    [OP_CTTZ] = {count_trailing_zeros, VIEW_UNSIGNED},
    [OP_CTPOP] = {count_ones, VIEW_UNSIGNED},
    [OP_ABS] = {absolute, VIEW_SIGNED},
    [OP_ZEXT] = {resize, VIEW_UNSIGNED},
    [OP_SEXT] = {resize, VIEW_SIGNED},
    [OP_TRUNC] = {resize, VIEW_UNSIGNED},
};

Range range_apply(Operation operation, unsigned width, Range a, Range b) {
    if (!operation_is_binary(operation)) b = range_constant(width, 0);
    Range result = range_bottom(width);
    if (a.empty || b.empty) return result;
    if (operation == OP_ADD) return range_wrap(width, sum(unrolled(a), unrolled(b)));
    if (operation == OP_SUB) return range_wrap(width, sum(unrolled(a), negated(unrolled(b))));

    Interval left[2];
    Interval right[2];
    unsigned left_count = range_pieces(a, rules[operation].view, left);
    unsigned right_count = range_pieces(b, rules[operation].view, right);
    for (unsigned i = 0; i < left_count; i++)
        for (unsigned j = 0; j < right_count; j++)
            result = range_join(result, rules[operation].rule(width, left[i], right[j]));
    return result;
}
