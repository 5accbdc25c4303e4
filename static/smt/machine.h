/* static/smt/machine.h: machine arithmetic over unbounded integers.
 * Invariant: a value of w bits is any sum that equals it modulo 2 to the w. So adding and multiplying never
 * wrap, and the wrap is spelled out only where a value is compared, widened or divided. Z3 gets linear
 * arithmetic alone: a product of two unknowns is an atom, described by lemmas. */
#ifndef MSAFE_SMT_MACHINE_H
#define MSAFE_SMT_MACHINE_H

#include "static/smt/term.h"

Bounds bounds_of_view(unsigned width, View view);

/* The number that a value stands for. */
Affine machine_view(Terms *terms, Affine value, unsigned width, View view);

/* The same value, with small numbers in its sum. */
Affine machine_reduced(Terms *terms, Affine value, unsigned width);

Formula machine_equal(Terms *terms, Affine first, Affine second, unsigned width);

/* Null for an operation that is not modelled. For a cast, `width` is the operand's. */
Affine machine_apply(Terms *terms, Operation operation, unsigned width, Affine first, Affine second);

/* Between values of one bit and formulas. */
Formula machine_truth(Terms *terms, Affine value);
Affine machine_bit(Terms *terms, Formula truth);

/* Equals values[i] where conditions[i] holds. No two conditions hold at once. */
Affine affine_choice(Terms *terms, const Formula *conditions, const Affine *values, size_t count);
Affine affine_select(Terms *terms, Formula condition, Affine if_true, Affine if_false);

Affine affine_product(Terms *terms, Affine first, Affine second);

/* What the sum would be if nothing wrapped after the clock showed `since`. It is a guess, never a fact. */
Affine affine_unwrapped(Terms *terms, Affine sum, size_t since);

/* What follows for a product if its factor `side` is at most `limit`, and for two with a factor in common. */
Formula product_limit(Terms *terms, Atom *product, size_t side, Wide limit);
Formula product_order(Terms *terms, Atom *first, Atom *second);

#endif
