/* static/peano/induction.h: limits the variables of a loop by how often it can go round. */
#ifndef MSAFE_PEANO_INDUCTION_H
#define MSAFE_PEANO_INDUCTION_H

#include "static/peano/graph.h"

/* `phis` are those of a loop's header, in order. Each has two inputs, from the one entry and the one back
 * edge, and the facts of that back edge are in scope. */
void limit_inductions(Graph *graph, const NodeList *phis);

#endif
