/* static/domain/range.h: sets of machine integers, as evenly spaced points on an arc of the number circle.
 * An arc may cross either the signed or the unsigned limit, so one value serves both views and addition is
 * exact even where it wraps.
 * Invariant: every result contains all the concrete results. Tests enumerate small widths to hold each
 * operation to that. Nothing here is promised to be monotone. */
#ifndef MSAFE_RANGE_H
#define MSAFE_RANGE_H

#include "static/domain/wide.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* first, first + stride, ..., first + span, modulo 2 to the width. The stride divides the span, and is zero
 * just when the span is. */
typedef struct {
    uint64_t first, span, stride;
    uint8_t width; /* 1 to 64 */
    bool empty;
} Range;

typedef enum { VIEW_UNSIGNED, VIEW_SIGNED } View;

/* ---- Making and reading ---- */

Range range_top(unsigned width);
Range range_bottom(unsigned width);
Range range_constant(unsigned width, uint64_t bits);
Range range_between(unsigned width, Wide low, Wide high); /* inclusive, and wrapped to the width */

/* Of a range that is not empty. */
Wide range_min(Range range, View view);
Wide range_max(Range range, View view);

bool range_is_top(Range range);
bool range_is_only(Range range, uint64_t bits);
bool range_contains(Range range, uint64_t bits);
bool range_all_multiples(Range range, uint64_t divisor); /* in the unsigned view */

/* ---- The lattice ---- */

bool range_leq(Range a, Range b);   /* exact: every value of a is in b */
Range range_join(Range a, Range b); /* lossy: fills the shorter gap */
Range range_meet(Range a, Range b); /* lossy where the overlap is two arcs, or the strides are unrelated */

/* Contains both. An end that moves goes on to the next threshold, or the next limit of either view. */
Range range_widen(Range previous, Range next, const uint64_t *thresholds, size_t threshold_count);

/* ---- Arithmetic ---- */

typedef enum {
    OP_ADD,
    OP_SUB,
    OP_MUL,
    OP_UDIV, /* a division that traps, and a shift by the width or more, give any value */
    OP_SDIV,
    OP_UREM,
    OP_SREM,
    OP_SHL,
    OP_LSHR,
    OP_ASHR,
    OP_AND,
    OP_OR,
    OP_XOR,
    OP_UMIN,
    OP_UMAX,
    OP_SMIN,
    OP_SMAX,
    OP_UADD_SAT,
    OP_USUB_SAT,
    OP_SADD_SAT,
    OP_SSUB_SAT,
    /* These count zero bits. The count for zero is any value unless the second operand is zero. */
    OP_CTLZ,
    OP_CTTZ,
    /* The rest ignore their second operand. */
    OP_CTPOP,
    OP_ABS,
    OP_ZEXT,
    OP_SEXT,
    OP_TRUNC,
} Operation;

static inline bool operation_is_binary(Operation operation) {
    return operation < OP_CTPOP;
}

/* `width` is the result's, and but for a cast the first operand's. */
Range range_apply(Operation operation, unsigned width, Range a, Range b);

/* ---- Comparisons and loops ---- */

/* A comparison is the set of outcomes that satisfy it, and the view in which it orders. */
typedef enum {
    IS_LESS = 1,
    IS_EQUAL = 2,
    IS_GREATER = 4,
    IS_UNEQUAL = IS_LESS | IS_GREATER,
    IN_SIGNED_VIEW = 8,
} ComparisonPart;
typedef unsigned Comparison;

Comparison comparison_negated(Comparison comparison);
Comparison comparison_swapped(Comparison comparison);
bool comparison_orders(Comparison comparison); /* it is neither == nor != */
View comparison_view(Comparison comparison);

/* The values of `a` that compare so with some value of `b`. */
Range range_satisfying(Range a, Comparison comparison, Range b);

/* From zero to the most terms of first, first + step, ... that can compare so with a fixed bound before one
 * fails to. It has 64 bits, and is top if there is no such limit. */
Range range_trips(Range first, int64_t step, Comparison comparison, Range bound);

/* The sums of at most `trips` values of `step`; top if `trips` is. */
Range range_travel(Range trips, Range step);

#endif
