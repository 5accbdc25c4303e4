/* static/peano/solve.h: solves the part of the graph that one node depends on. */
#ifndef MSAFE_PEANO_SOLVE_H
#define MSAFE_PEANO_SOLVE_H

#include "static/peano/graph.h"

/* Each node is solved once, in a bounded number of evaluations, however many ask for it. */
Abstract graph_solve(Graph *graph, Node *node);

#endif
