/* runtime/heap/leak/graph.h: the live blocks, and which of them lead to which. It exists while the world is
 * stopped. A block is pointed to by any address in its slot, so the middle and the end will do. */
#ifndef MSAFE_LEAK_GRAPH_H
#define MSAFE_LEAK_GRAPH_H

#include "runtime/heap/run.h"
#include "runtime/heap/scan.h"

typedef enum {
    FATE_UNSEEN,
    FATE_REACHED,
    FATE_LOST,            /* no other lost block leads to it, or it was chosen to stand for its cycle */
    FATE_LOST_INDIRECTLY, /* a lost block leads to it */
} Fate;

typedef struct {
    uintptr_t base;
    size_t size;
    TraceId allocated;
    Fate fate;
} Node;

/* Returns the scan whose finds are the roots. */
Scan *graph_open(void);
void graph_close(void);

/* Makes a block a root. */
void graph_keep(const Node *node);

/* Reaches all that the roots so far lead to. */
void graph_spread(void);

/* Decides how each block that is not reached was lost. */
void graph_classify(void);

/* Visits each block that is not reached. */
void graph_visit(void (*visit)(const Node *node));

#endif
