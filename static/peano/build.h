/* static/peano/build.h: builds the graph of a whole module, in time and space linear in its size. */
#ifndef MSAFE_PEANO_BUILD_H
#define MSAFE_PEANO_BUILD_H

#include "static/peano/graph.h"

/* A function that calls setjmp is left out: after a longjmp its variables may hold anything. */
void graph_build(Graph *graph, const Program *program);

#endif
