/* static/peano/lifetime.h: follows an object's life along with a pointer to it. */
#ifndef MSAFE_PEANO_LIFETIME_H
#define MSAFE_PEANO_LIFETIME_H

#include "static/peano/graph.h"

/* The epoch in which an instruction's result is first available; null for a terminator. */
Epoch epoch_after(const Procedure *procedure, Value instruction);

Life life_of_object(Graph *graph, const Procedure *procedure, const KnownObject *object);

/* Whether the conditions of `life` hold when the instruction starts. */
bool life_reaches(Graph *graph, Life life, Value instruction);

/* Restates the life of a merge's input for the places that the merge dominates. */
Life life_through_merge(Graph *graph, Life life, const Node *merge, const Input *input);

#endif
