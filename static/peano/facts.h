/* static/peano/facts.h: brings into scope what a decision says of the values that it was made from. */
#ifndef MSAFE_PEANO_FACTS_H
#define MSAFE_PEANO_FACTS_H

#include "static/peano/graph.h"

/* `condition` has one bit. */
void assume_condition(Graph *graph, Node *condition, bool truth);

/* For each block that a switch leads to, the cases that do. It is indexed by Block, and one array serves a
 * function: each switch fills in its own successors. */
void find_cases(const Flow *flow, const Block *block, Range *cases);

/* What holds when control passes from one block to the other. */
void assume_edge(Graph *graph, const Block *from, const Block *to, const Range *cases);

#endif
