/* static/symbolic/polyhedron.c: Fourier-Motzkin elimination, with each new row tightened to the integers. */
#include "static/symbolic/polyhedron.h"

#include <string.h>

Variable polyhedron_add_variable(Polyhedron *polyhedron, Limits limits) {
    polyhedron->limits[polyhedron->variable_count] = limits;
    polyhedron->empty |= limits.low > limits.high;
    return (Variable)polyhedron->variable_count++;
}

static bool accumulate(Wide *total, Wide value, int64_t factor) {
    if (factor != 1 && __builtin_mul_overflow(value, factor, &value)) return false;
    return !__builtin_add_overflow(*total, value, total) && *total <= SUM_MAX_CONSTANT &&
           *total >= -SUM_MAX_CONSTANT;
}

bool polyhedron_limits(const Polyhedron *polyhedron, const Sum *sum, Limits *limits) {
    *limits = (Limits){sum->constant, sum->constant};
    for (unsigned i = 0; i < sum->count; i++) {
        const Limits *own = &polyhedron->limits[sum->variables[i]];
        int64_t factor = sum->factors[i];
        if (!accumulate(&limits->low, factor > 0 ? own->low : own->high, factor) ||
            !accumulate(&limits->high, factor > 0 ? own->high : own->low, factor))
            return false;
    }
    return !sum->lost;
}

static void add_limit(Polyhedron *polyhedron, const Sum *sum) {
    Limits *limits = &polyhedron->limits[sum->variables[0]];
    if (sum->factors[0] > 0 && -sum->constant > limits->low) limits->low = -sum->constant;
    if (sum->factors[0] < 0 && sum->constant < limits->high) limits->high = sum->constant;
    polyhedron->empty |= limits->low > limits->high;
}

void polyhedron_add(Polyhedron *polyhedron, Sum sum) {
    if (sum.lost) return;
    sum_tighten(&sum);
    Limits limits;
    if (polyhedron_limits(polyhedron, &sum, &limits)) {
        polyhedron->empty |= limits.high < 0;
        if (limits.high < 0 || limits.low >= 0) return;
    }
    if (sum.count == 1) {
        add_limit(polyhedron, &sum);
        return;
    }
    for (Sum *row = polyhedron->rows; row < polyhedron->rows + polyhedron->row_count; row++) {
        if (row->variables[0] != sum.variables[0] || !sum_same_terms(row, &sum)) continue;
        if (sum.constant < row->constant) row->constant = sum.constant;
        return;
    }
    if (polyhedron->row_count < MAX_ROWS) polyhedron->rows[polyhedron->row_count++] = sum;
}

/* The variable that makes the fewest new rows. One with factors other than 1 goes late, since eliminating it
 * forgets that it is an integer. There must be a row. */
static Variable cheapest_variable(const Polyhedron *polyhedron) {
    enum { INEXACT_COST = 1000 };
    struct {
        unsigned below, above;
        bool scaled;
    } uses[MAX_VARIABLES] = {0};
    for (const Sum *row = polyhedron->rows; row < polyhedron->rows + polyhedron->row_count; row++)
        for (unsigned i = 0; i < row->count; i++) {
            uses[row->variables[i]].below += row->factors[i] > 0;
            uses[row->variables[i]].above += row->factors[i] < 0;
            uses[row->variables[i]].scaled |= row->factors[i] > 1 || row->factors[i] < -1;
        }
    Variable best = 0;
    unsigned least = UINT32_MAX;
    for (unsigned i = 0; i < polyhedron->variable_count; i++) {
        unsigned cost = uses[i].below * uses[i].above;
        if (cost && uses[i].scaled) cost += INEXACT_COST;
        if (!(uses[i].below + uses[i].above) || cost >= least) continue;
        least = cost;
        best = (Variable)i;
    }
    return best;
}

static void eliminate(Polyhedron *polyhedron, Variable variable, int64_t *steps) {
    Sum below[MAX_ROWS + 1];
    Sum above[MAX_ROWS + 1];
    unsigned below_count = 1;
    unsigned above_count = 1;
    below[0] = sum_slack(sum_constant(polyhedron->limits[variable].low), 0, sum_variable(variable));
    above[0] = sum_slack(sum_variable(variable), 0, sum_constant(polyhedron->limits[variable].high));
    unsigned kept = 0;
    for (const Sum *row = polyhedron->rows; row < polyhedron->rows + polyhedron->row_count; row++) {
        int64_t factor = sum_factor_of(row, variable);
        *(factor > 0   ? &below[below_count++]
          : factor < 0 ? &above[above_count++]
                       : &polyhedron->rows[kept++]) = *row;
    }
    *steps -= polyhedron->row_count / 4 + below_count * above_count;
    polyhedron->row_count = kept;
    for (unsigned i = 0; i < below_count; i++) /* the two limits say nothing of each other */
        for (unsigned j = i ? 0 : 1; j < above_count && !polyhedron->empty; j++)
            polyhedron_add(polyhedron, sum_combine(&below[i], -sum_factor_of(&above[j], variable), &above[j],
                                                   sum_factor_of(&below[i], variable)));
}

bool polyhedron_shows(const Polyhedron *polyhedron, Sum sum, int64_t *steps) {
    Limits limits;
    if (sum.lost) return false;
    if (polyhedron->empty || (polyhedron_limits(polyhedron, &sum, &limits) && limits.low >= 0)) return true;
    Polyhedron rest;
    memcpy(&rest, polyhedron, offsetof(Polyhedron, rows) + polyhedron->row_count * sizeof(Sum));
    polyhedron_add(&rest, sum_slack(sum, 1, sum_constant(0)));
    while (!rest.empty && rest.row_count && *steps > 0) eliminate(&rest, cheapest_variable(&rest), steps);
    return rest.empty;
}
