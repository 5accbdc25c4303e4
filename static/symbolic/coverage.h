/* static/symbolic/coverage.h: carries what earlier accesses have shown along paths, into calls and out. */
#ifndef MSAFE_SYMBOLIC_COVERAGE_H
#define MSAFE_SYMBOLIC_COVERAGE_H

#include "static/symbolic/unit.h"

/* Discharges the accesses of constant size that are covered. It leaves alone those that dominating
 * accesses in the same epoch cover, which the pass merges by itself. */
void coverage_prove(Unit *unit);

#endif
