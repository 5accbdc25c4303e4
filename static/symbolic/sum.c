/* static/symbolic/sum.c: arithmetic on linear forms, with every overflow noticed. */
#include "static/symbolic/sum.h"

static bool add_term(Sum *sum, Variable variable, Wide factor) {
    if (!factor) return true;
    if (sum->count == SUM_MAX_TERMS || factor > INT64_MAX || factor < -INT64_MAX) return false;
    sum->variables[sum->count] = variable;
    sum->factors[sum->count++] = (int64_t)factor;
    return true;
}

Sum sum_combine(const Sum *a, int64_t a_factor, const Sum *b, int64_t b_factor) {
    Wide left = 0;
    Wide right = 0;
    if (a->lost || b->lost || __builtin_mul_overflow(a->constant, a_factor, &left) ||
        __builtin_mul_overflow(b->constant, b_factor, &right) || __builtin_add_overflow(left, right, &left))
        return SUM_LOST;
    Sum sum = sum_constant(left);
    for (unsigned i = 0, j = 0; i < a->count || j < b->count;) {
        bool in_a = j == b->count || (i < a->count && a->variables[i] <= b->variables[j]);
        bool in_b = i == a->count || (j < b->count && b->variables[j] <= a->variables[i]);
        Variable variable = in_a ? a->variables[i] : b->variables[j];
        Wide factor = in_a ? (Wide)a->factors[i++] * a_factor : 0;
        if (in_b) factor += (Wide)b->factors[j++] * b_factor;
        if (!add_term(&sum, variable, factor)) return SUM_LOST;
    }
    return sum;
}

int64_t sum_factor_of(const Sum *sum, Variable variable) {
    for (unsigned i = 0; i < sum->count; i++)
        if (sum->variables[i] == variable) return sum->factors[i];
    return 0;
}

bool sum_same_terms(const Sum *a, const Sum *b) {
    if (a->count != b->count || a->lost || b->lost) return false;
    for (unsigned i = 0; i < a->count; i++)
        if (a->variables[i] != b->variables[i] || a->factors[i] != b->factors[i]) return false;
    return true;
}

void sum_tighten(Sum *sum) {
    int64_t divisor = 0;
    for (unsigned i = 0; i < sum->count && divisor != 1; i++)
        for (int64_t other = sum->factors[i] < 0 ? -sum->factors[i] : sum->factors[i]; other;) {
            int64_t remainder = divisor % other;
            divisor = other;
            other = remainder;
        }
    if (divisor <= 1) return;
    for (unsigned i = 0; i < sum->count; i++) sum->factors[i] /= divisor;
    sum->constant = wide_floor(sum->constant, divisor);
}
