/* static/relations/numbers.c: what is linear is exact, and division is linear inequalities. The rest is left
 * to the ranges of static/domain. */
#include "static/relations/numbers.h"

#include "static/operation.h"

enum { LARGEST_EXACT_SHIFT = 32 };

static Expr first_operand(Course *course, View view) {
    return course_number(course, operand(course->at, 0), view);
}

static Expr second_operand(Course *course, View view) {
    return course_number(course, operand(course->at, 1), view);
}

static Range range_of(Course *course, Value value) {
    Span span = constraints_span(known_in(course), course_bits(course, value));
    unsigned width = width_of(value);
    if (span.low > span.high || span.high - span.low >= (Wide)all_ones(width)) return range_top(width);
    return range_between(width, span.low, span.high);
}

static Expr by_ranges(Course *course, Operation operation) {
    Range first = range_of(course, operand(course->at, 0));
    bool binary = operation < OP_CTPOP;
    Range result = range_apply(operation, width_of(course->at), first,
                               binary ? range_of(course, operand(course->at, 1)) : first);
    if (result.empty) return course_any(course, LLVMTypeOf(course->at)).number;
    bool as_signed =
        result.width > 1 && range_max(result, VIEW_SIGNED) - range_min(result, VIEW_SIGNED) <=
                                range_max(result, VIEW_UNSIGNED) - range_min(result, VIEW_UNSIGNED);
    View view = as_signed ? VIEW_SIGNED : VIEW_UNSIGNED;
    return constraints_any(known_in(course), range_min(result, view), range_max(result, view));
}

/* Rounds down. The divisor is positive. */
static Expr quotient_by_constant(Course *course, Expr dividend, Wide divisor) {
    if (!dividend->count || expr_divisor(dividend, divisor) == divisor)
        return expr_divided(dividend, divisor);
    Span span = constraints_span(known_in(course), dividend);
    Expr quotient =
        constraints_any(known_in(course), span.low == -UNBOUNDED ? span.low : wide_floor(span.low, divisor),
                        span.high == UNBOUNDED ? span.high : wide_floor(span.high, divisor));
    if (divisor > LARGEST_FACTOR) return quotient;
    Expr rest = expr_combine(dividend, 1, quotient, -divisor);
    constraints_add(known_in(course), rest);
    constraints_add(known_in(course), minus(literal(divisor - 1), rest));
    return quotient;
}

Expr product_of_numbers(Course *course, Expr first, Expr second) {
    if (!first->count) return scaled(second, first->constant);
    if (!second->count) return scaled(first, second->constant);
    const Expr factors[2] = {first, second};
    Span spans[2];
    for (int i = 0; i < 2; i++) {
        spans[i] = constraints_span(known_in(course), factors[i]);
        if (greater(magnitude(spans[i].low), magnitude(spans[i].high)) > LARGEST_FACTOR)
            return expr_symbol(expr_new_symbol());
    }
    Span all = {UNBOUNDED, -UNBOUNDED};
    for (int corner = 0; corner < 4; corner++) {
        Wide value =
            (corner & 1 ? spans[0].high : spans[0].low) * (corner & 2 ? spans[1].high : spans[1].low);
        all = (Span){lesser(all.low, value), greater(all.high, value)};
    }
    Wide unit = expr_divisor(first, first->constant) * expr_divisor(second, second->constant);
    Expr product = scaled(
        constraints_any(known_in(course), -wide_floor(-all.low, unit), wide_floor(all.high, unit)), unit);
    for (int i = 0; i < 2; i++)
        if (spans[i].low >= 0 && spans[1 - i].low > 0)
            constraints_add(known_in(course), expr_combine(product, 1, factors[i], -spans[1 - i].low));
    return product;
}

/* Neither is negative, and the divisor is not zero. */
static Expr natural_remainder(Course *course, Expr dividend, Expr divisor) {
    Constraints *known = known_in(course);
    if (below(known, dividend, scaled(divisor, 2)))
        return course_at_most(course, divisor, dividend) ? minus(dividend, divisor) : dividend;
    if (!divisor->count &&
        (divisor->constant == 2 || expr_divisor(dividend, divisor->constant) > 1 || !dividend->count))
        return expr_combine(dividend, 1, quotient_by_constant(course, dividend, divisor->constant),
                            -divisor->constant);
    Expr rest = constraints_between(known, literal(0), shifted(divisor, -1));
    constraints_add(known, minus(dividend, rest));
    return rest;
}

static Expr divide(Course *course, View view, bool remainder) {
    Expr dividend = first_operand(course, view);
    Expr divisor = second_operand(course, view);
    if (!course_at_most(course, literal(1), divisor)) return NULL;
    int sign = course_decide(course, dividend) ? 1 : -1;
    dividend = scaled(dividend, sign);
    if (remainder) return scaled(natural_remainder(course, dividend, divisor), sign);
    if (divisor->count) return scaled(constraints_between(known_in(course), literal(0), dividend), sign);
    return scaled(quotient_by_constant(course, dividend, divisor->constant), sign);
}

static Expr shift(Course *course, Operation operation) {
    Expr amount = second_operand(course, VIEW_UNSIGNED);
    if (amount->count || amount->constant >= width_of(course->at) || amount->constant > LARGEST_EXACT_SHIFT)
        return NULL;
    Wide power = (Wide)1 << amount->constant;
    if (operation == OP_SHL) return scaled(course_bits(course, operand(course->at, 0)), power);
    return quotient_by_constant(
        course, first_operand(course, operation == OP_ASHR ? VIEW_SIGNED : VIEW_UNSIGNED), power);
}

bool is_power_of_two(Wide number) {
    return number > 0 && !(number & (number - 1));
}

static Expr mask(Course *course, Expr first, Expr second) {
    Constraints *known = known_in(course);
    Expr top = literal(all_ones(width_of(course->at)));
    if (!second->count && is_power_of_two(-second->constant) && -second->constant <= LARGEST_FACTOR)
        return scaled(quotient_by_constant(course, first, -second->constant), -second->constant);
    bool first_fits = constraints_imply(known, first) && at_most(known, first, top);
    bool second_fits = constraints_imply(known, second) && at_most(known, second, top);
    if (!second->count && is_power_of_two(second->constant + 1) && first_fits)
        return natural_remainder(course, first, shifted(second, 1));
    if (!first_fits && !second_fits) return NULL;
    Expr result = constraints_between(known, literal(0), second_fits ? second : first);
    if (first_fits) constraints_add(known, minus(first, result));
    return result;
}

static Expr extreme(Course *course, Operation operation) {
    View view = operation == OP_SMIN || operation == OP_SMAX ? VIEW_SIGNED : VIEW_UNSIGNED;
    Expr first = first_operand(course, view);
    Expr second = second_operand(course, view);
    return course_at_most(course, first, second) == (operation == OP_UMIN || operation == OP_SMIN) ? first
                                                                                                   : second;
}

/* Null where the ranges are to answer. */
static Expr binary_result(Course *course, Operation operation) {
    Expr first = course_bits(course, operand(course->at, 0));
    Expr second = course_bits(course, operand(course->at, 1));
    if (!first->count && !second->count) return NULL;
    switch (operation) {
    case OP_ADD: return plus(first, second);
    case OP_SUB: return minus(first, second);
    case OP_MUL: return product_of_numbers(course, first, second);
    case OP_UDIV:
    case OP_UREM: return divide(course, VIEW_UNSIGNED, operation == OP_UREM);
    case OP_SDIV:
    case OP_SREM: return divide(course, VIEW_SIGNED, operation == OP_SREM);
    case OP_SHL:
    case OP_LSHR:
    case OP_ASHR: return shift(course, operation);
    case OP_AND: return first->count ? mask(course, first, second) : mask(course, second, first);
    case OP_XOR: return is_literal(second, width_of(course->at) == 1 ? 1 : -1) ? minus(second, first) : NULL;
    case OP_UMIN:
    case OP_UMAX:
    case OP_SMIN:
    case OP_SMAX: return extreme(course, operation);
    default: return NULL;
    }
}

/* Sums and differences of addresses that stay in their object. */
static bool address_result(Course *course, Operation operation, Datum *result) {
    Datum first = course_datum(course, operand(course->at, 0));
    Datum second = course_datum(course, operand(course->at, 1));
    if ((!first.targets && !second.targets) || (operation != OP_ADD && operation != OP_SUB)) return false;
    if (first.targets) first = course_pointer(course, operand(course->at, 0));
    if (second.targets) second = course_pointer(course, operand(course->at, 1));
    Targets targets = first.targets ? first.targets : second.targets;
    const Object *object = targets ? world_object(&course->world, targets->items[0]) : NULL;
    if (!object) return false;
    if (first.targets && second.targets) {
        *result = number_datum(minus(first.number, second.number));
        return operation == OP_SUB && !object->summary && targets_are_only(second.targets, object->id);
    }
    *result =
        pointer_datum(object->id, expr_combine(first.number, 1, second.number, operation == OP_ADD ? 1 : -1));
    return operation == OP_ADD || first.targets;
}

static Datum converted(Course *course, Operation operation) {
    Value source = operand(course->at, 0);
    Expr gap = width_of(course->at) >= 8 ? course_datum(course, source).gap : NULL;
    if (operation != OP_TRUNC)
        return (Datum){.number = first_operand(course, operation == OP_SEXT ? VIEW_SIGNED : VIEW_UNSIGNED),
                       .gap = gap};
    Expr bits = course_bits(course, source);
    if (!bits->count)
        bits = course_wrapped(course, bits, width_of(course->at),
                              width_of(course->at) == 1 ? VIEW_UNSIGNED : VIEW_SIGNED);
    return (Datum){.number = bits, .gap = gap};
}

void yield_absolute_value(Course *course) {
    Expr number = first_operand(course, VIEW_SIGNED);
    course_yield(course, number_datum(course_decide(course, number) ? number : scaled(number, -1)));
}

static bool compute_checked(Course *course) {
    static const struct {
        const char *prefix;
        View view;
        int sign; /* of the second operand; zero for a product */
    } intrinsics[] = {{"llvm.sadd.with.", VIEW_SIGNED, 1},  {"llvm.uadd.with.", VIEW_UNSIGNED, 1},
                      {"llvm.ssub.with.", VIEW_SIGNED, -1}, {"llvm.usub.with.", VIEW_UNSIGNED, -1},
                      {"llvm.smul.with.", VIEW_SIGNED, 0},  {"llvm.umul.with.", VIEW_UNSIGNED, 0}};
    for (size_t i = 0; i < sizeof intrinsics / sizeof *intrinsics; i++) {
        if (!calls(course->at, intrinsics[i].prefix)) continue;
        View view = intrinsics[i].view;
        unsigned width = width_of(operand(course->at, 0));
        Expr first = first_operand(course, view);
        Expr second = second_operand(course, view);
        Expr exact = intrinsics[i].sign ? expr_combine(first, 1, second, intrinsics[i].sign)
                                        : product_of_numbers(course, first, second);
        bool fits = course_at_most(course, literal(view_min(width, view)), exact) &&
                    course_at_most(course, exact, literal(view_max(width, view)));
        world_bind(&course->world, course->at, 0, number_datum(exact));
        world_bind(&course->world, course->at, 1, number_datum(literal(!fits)));
        return true;
    }
    return false;
}

bool compute_number(Course *course) {
    Operation operation;
    if (is_call(course->at) && parts_of_type(LLVMTypeOf(course->at)) == MOST_PARTS)
        return compute_checked(course);
    if (!is_scalar(course->at) || !operation_of(course->at, &operation) || !is_scalar(operand(course->at, 0)))
        return false;
    Datum result = {0};
    if (operation >= OP_ZEXT)
        result = converted(course, operation);

    else if (operation < OP_CTPOP && !address_result(course, operation, &result))
        result = number_datum(binary_result(course, operation));
    course_yield(course, result.number ? result : number_datum(by_ranges(course, operation)));
    return true;
}
