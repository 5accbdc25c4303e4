/* static/paths/compute.h: the orders that make a value from values, where that takes more than the machine's
 * own instruction. What the search cannot express is a guess. */
#ifndef MSAFE_PATHS_COMPUTE_H
#define MSAFE_PATHS_COMPUTE_H

#include "static/paths/code.h"

/* May fork, and ends the path on a division that traps. */
Datum compute_operation(Path *path, Operation operation, Datum a, Datum b);

Datum compute_funnel(bool leftward, Datum high, Datum low, Datum amount);

/* DO_HOST, DO_MATH or DO_CLASSIFY. */
void compute_on_host(Path *path, const Order *order, const Datum *a, const Datum *b, Datum *result);

/* Floats of 32, 64 or 80 bits; the last take two lanes. */
long double float_of_lanes(const Datum *lanes, unsigned width);
void float_to_lanes(long double value, unsigned width, Datum *lanes);

#endif
