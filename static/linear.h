/* static/linear.h: an integer or address as a sum of multiples of other values.
 * Invariant: the sum equals the value modulo 2 to the value's width, whatever wraps on the way. No
 * instruction flag is consulted. Every term has the value's width; a pointer counts as 64 bits. */
#ifndef MSAFE_LINEAR_H
#define MSAFE_LINEAR_H

#include "static/ir.h"

#define LINEAR_MAX_TERMS 6

typedef struct {
    Value value;
    int64_t factor; /* never zero */
} Term;

typedef struct {
    unsigned width;
    unsigned count;
    int64_t constant; /* sign-extended from the width, as the factors are */
    Term terms[LINEAR_MAX_TERMS];
} Linear;

/* NOLINTBEGIN(bugprone-macro-parentheses): the first argument is a name to declare */
#define FOR_TERMS(term, sum) for (const Term *term = (sum).terms; term < (sum).terms + (sum).count; term++)
/* NOLINTEND(bugprone-macro-parentheses) */

/* `value` has between 1 and 64 bits. What cannot be taken apart is a term. */
Linear linear_of(LLVMTargetDataRef layout, Value value);

/* What a scalar getelementptr adds to its pointer operand, with its indices as terms. */
bool linear_of_step(LLVMTargetDataRef layout, Value gep, Linear *offset);

/* These return false, with `sum` spoilt, if the terms would be too many. */
bool linear_add_term(Linear *sum, Value value, int64_t factor);
bool linear_add(Linear *sum, const Linear *other, int64_t factor);

/* Whether the two differ by a constant. */
bool linear_same_terms(const Linear *first, const Linear *second);

/* Offsets and sizes below this can be added without a thought of overflow. */
#define LINEAR_MAX_DISTANCE (1 << 24)

/* Whether `to` is `from` plus a constant within LINEAR_MAX_DISTANCE of zero. */
bool linear_distance(const Linear *from, const Linear *to, int64_t *distance);

/* Strips getelementptrs with constant indices, and adds what they add to `offset`. */
Value strip_constant_offsets(LLVMTargetDataRef layout, Value pointer, int64_t *offset);

int64_t sign_extend(uint64_t bits, unsigned width);

#endif
