/* static/relations/numbers.h: arithmetic, on integers and on addresses that were cast to integers. */
#ifndef MSAFE_RELATIONS_NUMBERS_H
#define MSAFE_RELATIONS_NUMBERS_H

#include "static/relations/course.h"

/* Returns false if the instruction is none of these. */
bool compute_number(Course *course);

/* Of the instruction's first operand. */
void yield_absolute_value(Course *course);

/* Exact if one is a constant. */
Expr product_of_numbers(Course *course, Expr first, Expr second);

bool is_power_of_two(Wide number);

#endif
