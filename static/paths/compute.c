/* static/paths/compute.c: integer operations with their traps, and floats and wide numbers on the host, which
 * is the program's own kind of machine. */
#include "static/paths/compute.h"

#include "static/paths/facts.h"
#include "static/paths/regions.h"

#include <math.h>

/* ---- Integers ---- */

/* The bits of an address below its region's alignment are those of the offset, so tags need no solver. */
static bool apply_to_low_bits(Path *path, Operation operation, Datum a, Datum b, Datum *result) {
    if (operation == OP_UREM && is_known(b) && !(b.bits & (b.bits - 1)))
        operation = OP_AND, b = add_bits(b, -1);
    a = datum_with_region(a);
    if (operation < OP_AND || !is_known(b) || !a.region) return false;
    uint64_t low = ((uint64_t)1 << region_at(path, a.region)->alignment_bits) - 1;
    bool keeps_address = operation == OP_AND ? (b.bits | low) == UINT64_MAX : b.bits <= low;
    *result = datum_apply(operation, offset_of(a), b);
    if (keeps_address) result->region = a.region;
    return keeps_address || (operation == OP_AND && b.bits <= low);
}

static Datum saturated(Operation operation, View view, Datum a, Datum b) {
    Datum limit = number(a.width, operation == OP_ADD ? UINT64_MAX : 0);
    if (view == VIEW_SIGNED)
        limit = datum_choice(is_negative(a), number(a.width, view_min(a.width, view)),
                             number(a.width, view_max(a.width, view)));
    return datum_choice(datum_overflows(operation, view, a, b), limit, datum_apply(operation, a, b));
}

static Datum count_bits(Path *path, Operation operation, Datum a) {
    Range count =
        range_apply(operation, a.width, path_range(path, datum_without_region(a)), range_constant(1, 0));
    if (!is_known(a))
        return path_guess(
            path, range_between(a.width, range_min(count, VIEW_UNSIGNED), range_max(count, VIEW_UNSIGNED)));
    if (operation == OP_CTPOP) return number(a.width, __builtin_popcountll(a.bits));
    if (!a.bits) return number(a.width, a.width);
    return number(a.width,
                  operation == OP_CTTZ ? __builtin_ctzll(a.bits) : __builtin_clzll(a.bits) - 64 + a.width);
}

/* A division by zero traps. So does one that overflows, unless the compiler has made a negation of it. */
static void pass_division(Path *path, Operation operation, Datum a, Datum b) {
    if (decide(path, equals_bits(b, 0))) path_end(path);
    if ((operation != OP_SDIV && operation != OP_SREM) || a.width < 32) return;
    if (decide(path, both(equals_bits(a, view_min(a.width, VIEW_SIGNED)), equals_bits(b, -1))))
        path_speculate(path);
}

Datum compute_operation(Path *path, Operation operation, Datum a, Datum b) {
    Datum result;
    switch (operation) {
    case OP_UMIN:
    case OP_UMAX:
    case OP_SMIN:
    case OP_SMAX: {
        Comparison first_wins = operation == OP_UMIN || operation == OP_SMIN ? IS_LESS : IS_GREATER;
        return datum_choice(datum_compare(first_wins | (operation >= OP_SMIN ? IN_SIGNED_VIEW : 0), a, b), a,
                            b);
    }
    case OP_UADD_SAT: return saturated(OP_ADD, VIEW_UNSIGNED, a, b);
    case OP_USUB_SAT: return saturated(OP_SUB, VIEW_UNSIGNED, a, b);
    case OP_SADD_SAT: return saturated(OP_ADD, VIEW_SIGNED, a, b);
    case OP_SSUB_SAT: return saturated(OP_SUB, VIEW_SIGNED, a, b);
    case OP_ABS: return datum_choice(is_negative(a), minus(number(a.width, 0), a), a);
    case OP_CTLZ:
    case OP_CTTZ:
    case OP_CTPOP: return count_bits(path, operation, a);
    default: break;
    }
    if (operation >= OP_UDIV && operation <= OP_SREM) pass_division(path, operation, a, b);
    if (operation >= OP_SHL && operation <= OP_ASHR && (a.width == 32 || a.width == 64))
        b = both(b, number(a.width, a.width - 1));
    return apply_to_low_bits(path, operation, a, b, &result) ? result : datum_apply(operation, a, b);
}

Datum compute_funnel(bool leftward, Datum high, Datum low, Datum amount) {
    Datum width = number(high.width, high.width);
    amount = datum_apply(OP_UREM, amount, width);
    Datum rest = minus(width, amount);
    return either(datum_apply(OP_SHL, high, leftward ? amount : rest),
                  datum_apply(OP_LSHR, low, leftward ? rest : amount));
}

/* ---- On the host ---- */

typedef unsigned __int128 Bits;

typedef union {
    Bits bits;
    float single;
    double twice;
    long double extended;
} Number;

static Bits bits_of_lanes(const Datum *lanes, unsigned width) {
    return lanes[0].bits | (width > 64 ? (Bits)lanes[1].bits << 64 : 0);
}

static void bits_to_lanes(Bits bits, unsigned width, Datum *lanes) {
    lanes[0] = number(lesser(width, 64), bits);
    if (width > 64) lanes[1] = number(width - 64, bits >> 64);
}

static Wide wide_signed(Bits bits, unsigned width) {
    return (Wide)(bits << (128 - width)) >> (128 - width);
}

long double float_of_lanes(const Datum *lanes, unsigned width) {
    Number value = {bits_of_lanes(lanes, width)};
    return width == 32 ? value.single : width == 64 ? value.twice : value.extended;
}

void float_to_lanes(long double value, unsigned width, Datum *lanes) {
    Number result = {0};
    if (width == 32)
        result.single = (float)value;
    else if (width == 64)
        result.twice = (double)value;
    else
        result.extended = value;
    bits_to_lanes(result.bits, width, lanes);
}

#define FLOAT_ARITHMETIC(opcode, a, b)  \
    ((opcode) == LLVMFAdd   ? (a) + (b) \
     : (opcode) == LLVMFSub ? (a) - (b) \
     : (opcode) == LLVMFMul ? (a) * (b) \
                            : (a) / (b))

/* Only doubles suffer from being rounded twice. */
static long double float_arithmetic(LLVMOpcode opcode, unsigned width, long double a, long double b) {
    return width == 64 ? FLOAT_ARITHMETIC(opcode, (double)a, (double)b) : FLOAT_ARITHMETIC(opcode, a, b);
}

/* A function of one argument does not mind a second in the next register. */
static long double call_libm(const void *function, unsigned width, long double a, long double b) {
    if (width == 32) return ((float (*)(float, float))function)((float)a, (float)b);
    if (width == 64) return ((double (*)(double, double))function)((double)a, (double)b);
    return ((long double (*)(long double, long double))function)(a, b);
}

/* The bit of llvm.is.fpclass: two for NaNs, then from negative infinity up to positive. */
static unsigned float_class(long double value, unsigned width) {
    int kind = width == 32 ? fpclassify((float)value) : fpclassify((double)value);
    unsigned rank = kind == FP_ZERO ? 0 : kind == FP_SUBNORMAL ? 1 : kind == FP_NORMAL ? 2 : 3;
    return kind == FP_NAN ? 1 : signbit(value) ? 5 - rank : 6 + rank;
}

static bool is_float_width(unsigned width) {
    return width == 32 || width == 64 || width == 80;
}

static bool on_floats(const Order *order, long double a, long double b, Datum *result) {
    if (!is_float_width(order->source_width)) return false;
    if (order->action == DO_CLASSIFY) {
        *result = truth(order->number >> float_class(a, order->source_width) & 1);
    } else if (order->variant == LLVMFCmp) { /* a predicate is the set of outcomes that satisfy it */
        *result = truth(order->number & (a == b  ? LLVMRealOEQ
                                         : a > b ? LLVMRealOGT
                                         : a < b ? LLVMRealOLT
                                                 : LLVMRealUNO));
    } else if (order->variant == LLVMFPToSI || order->variant == LLVMFPToUI) {
        long double limit =
            (long double)((Bits)1 << (lesser(order->width, 127) - (order->variant == LLVMFPToSI)));
        if (!(a > -limit - 1 && a < limit)) return false;
        bits_to_lanes((Wide)a, order->width, result);
    } else {
        if (!is_float_width(order->width) || order->variant == LLVMFRem) return false;
        if (order->action == DO_MATH)
            a = call_libm(order->detail, order->width, a, b);
        else if (order->variant == LLVMFNeg)
            a = -a;
        else if (order->variant != LLVMFPExt && order->variant != LLVMFPTrunc)
            a = float_arithmetic(order->variant, order->width, a, b);
        float_to_lanes(a, order->width, result);
    }
    return true;
}

static bool on_wide_numbers(const Order *order, Bits a, Bits b, Bits *result) {
    Wide left = wide_signed(a, order->source_width);
    Wide right = wide_signed(b, order->source_width);
    bool less = order->number & IN_SIGNED_VIEW ? left < right : a < b;
    switch (order->variant) {
    case LLVMAdd: return *result = a + b, true;
    case LLVMSub: return *result = a - b, true;
    case LLVMMul: return *result = a * b, true;
    case LLVMUDiv: return b && (*result = a / b, true);
    case LLVMURem: return b && (*result = a % b, true);
    case LLVMSDiv: return b && right != -1 && (*result = left / right, true);
    case LLVMSRem: return b && right != -1 && (*result = left % right, true);
    case LLVMShl: return *result = a << b % 128, true;
    case LLVMLShr: return *result = a >> b % 128, true;
    case LLVMAShr: return *result = left >> b % 128, true;
    case LLVMAnd: return *result = a & b, true;
    case LLVMOr: return *result = a | b, true;
    case LLVMXor: return *result = a ^ b, true;
    case LLVMSExt: return *result = left, true;
    case LLVMICmp:
        return *result = (order->number & (less ? IS_LESS : a == b ? IS_EQUAL : IS_GREATER)) != 0, true;
    default: return *result = a, true;
    }
}

static bool on_known_values(const Order *order, const Datum *a, const Datum *b, Datum *result) {
    unsigned width = order->source_width;
    Bits bits = bits_of_lanes(a, width);
    switch (order->action == DO_HOST ? order->variant : LLVMFNeg) {
    case LLVMSIToFP:
    case LLVMUIToFP:
        float_to_lanes(order->variant == LLVMSIToFP ? (long double)wide_signed(bits, width)
                                                    : (long double)bits,
                       order->width, result);
        return is_float_width(order->width);
    case LLVMFNeg:
    case LLVMFAdd:
    case LLVMFSub:
    case LLVMFMul:
    case LLVMFDiv:
    case LLVMFRem:
    case LLVMFCmp:
    case LLVMFPExt:
    case LLVMFPTrunc:
    case LLVMFPToSI:
    case LLVMFPToUI: return on_floats(order, float_of_lanes(a, width), float_of_lanes(b, width), result);
    default:
        if (!on_wide_numbers(order, bits, bits_of_lanes(b, width), &bits)) return false;
        bits_to_lanes(bits, order->width, result);
        return true;
    }
}

static bool are_known(const Datum *lanes, unsigned width) {
    return is_known(lanes[0]) && (width <= 64 || is_known(lanes[1]));
}

/* An address that is lost in a guess might come back out of it. */
void compute_on_host(Path *path, const Order *order, const Datum *a, const Datum *b, Datum *result) {
    charge(2);
    if (are_known(a, order->source_width) && are_known(b, order->source_width) &&
        on_known_values(order, a, b, result))
        return;
    for (unsigned i = 0; i * 64 < order->source_width; i++)
        region_expose(path, a[i]), region_expose(path, b[i]);
    for (unsigned i = 0; i * 64 < order->width; i++)
        result[i] = any_value(path, lesser(64, order->width - 64 * i));
}
