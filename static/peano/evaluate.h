/* static/peano/evaluate.h: the right-hand side of each node's equation. */
#ifndef MSAFE_PEANO_EVALUATE_H
#define MSAFE_PEANO_EVALUATE_H

#include "static/peano/graph.h"

/* Sound if the present values of the node's inputs and limit are. */
Abstract node_evaluate(Graph *graph, const Node *node);

/* False if the value depends on no other node's. */
static inline bool node_reads_inputs(const Node *node) {
    return node->kind != NODE_CONDITION;
}

#endif
