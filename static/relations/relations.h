/* static/relations/relations.h: proves claims for all inputs, from linear relations between the program's
 * numbers and the offsets, sizes and string lengths of its objects. */
#ifndef MSAFE_RELATIONS_H
#define MSAFE_RELATIONS_H

#include "static/verify/verify.h"

void prove_by_relations(Inquiry *inquiry);

#endif
