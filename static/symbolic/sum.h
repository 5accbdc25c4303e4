/* static/symbolic/sum.h: linear forms over unbounded integers. Nothing here wraps: a form that grows too long
 * or too large is lost, and so is everything made from it. */
#ifndef MSAFE_SYMBOLIC_SUM_H
#define MSAFE_SYMBOLIC_SUM_H

#include "static/domain/range.h"

enum { SUM_MAX_TERMS = 7 };

typedef uint8_t Variable;

/* Zero is the sum zero. */
typedef struct {
    Wide constant;
    int64_t factors[SUM_MAX_TERMS];    /* never zero */
    Variable variables[SUM_MAX_TERMS]; /* ascending */
    uint8_t count;
    bool lost;
} Sum;

#define SUM_LOST ((Sum){.lost = true})

/* No constant is further from zero, so that a few of them can be added without a thought. */
#define SUM_MAX_CONSTANT ((Wide)1 << 120)

static inline Sum sum_constant(Wide constant) {
    return (Sum){.constant = constant, .lost = constant > SUM_MAX_CONSTANT || constant < -SUM_MAX_CONSTANT};
}

static inline Sum sum_variable(Variable variable) {
    return (Sum){.factors = {1}, .variables = {variable}, .count = 1};
}

Sum sum_combine(const Sum *a, int64_t a_factor, const Sum *b, int64_t b_factor);

static inline Sum sum_add(Sum a, Sum b, int64_t b_factor) {
    return sum_combine(&a, 1, &b, b_factor);
}

static inline Sum sum_scaled(Sum sum, int64_t factor) {
    return sum_add(sum_constant(0), sum, factor);
}

static inline Sum sum_plus(Sum sum, Wide constant) {
    return sum_add(sum, sum_constant(constant), 1);
}

/* A form that is not negative just when low + gap <= high. */
static inline Sum sum_slack(Sum low, Wide gap, Sum high) {
    return sum_plus(sum_add(high, low, -1), -gap);
}

int64_t sum_factor_of(const Sum *sum, Variable variable);
bool sum_same_terms(const Sum *a, const Sum *b);

/* Divides by the factors' greatest common divisor, rounding down, which leaves `sum >= 0` with the same
 * integer solutions. */
void sum_tighten(Sum *sum);

#endif
