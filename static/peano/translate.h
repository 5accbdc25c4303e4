/* static/peano/translate.h: the equation of each instruction and parameter. */
#ifndef MSAFE_PEANO_TRANSLATE_H
#define MSAFE_PEANO_TRANSLATE_H

#include "static/peano/slots.h"

/* The origin of a scalar that is no phi, from what is in scope. */
Node *translate_value(Graph *graph, const Slots *slots, Value value);

#endif
