/* static/peano/slots.h: follows integers and pointers through the locals whose address goes nowhere.
 * A slot is a scalar at a constant offset in such a local: a variable at -O0, or a struct's member. It is
 * treated as if it had been promoted to a register, with phis where its stores meet. */
#ifndef MSAFE_PEANO_SLOTS_H
#define MSAFE_PEANO_SLOTS_H

#include "static/peano/graph.h"

typedef struct {
    Value sample; /* one of its loads */
    int64_t offset, size;
    Node *contents; /* a variable, bound to the origin of what the slot holds; null if it is not followed */
} Slot;

typedef LIST(Slot *) SlotList;

typedef struct {
    Map loads;        /* from instructions to their Slot */
    Map writes;       /* from instructions to their Write */
    SlotList *merged; /* by Block: the slots that need a phi there */
} Slots;

/* For the graph's current procedure. */
Slots slots_find(Graph *graph, Arena *scratch);

/* The origin of what a load reads, or null if that is no slot. */
Node *slots_read(const Slots *slots, Value load);

/* Updates the slots that an instruction may write. */
void slots_write(Graph *graph, const Slots *slots, Value instruction);

#endif
