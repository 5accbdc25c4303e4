/* runtime/stray/origin.h: what is known of an object that strays have left or landed in. */
#ifndef MSAFE_ORIGIN_H
#define MSAFE_ORIGIN_H

#include "runtime/shadow/shadow.h"

typedef enum { SIDE_BELOW, SIDE_ABOVE, SIDES } Side;

typedef struct {
    size_t size;
    uint32_t life;    /* odd while the object that it describes lives */
    uint32_t episode; /* names the stretch of time in which its strays are followed; zero outside one */
    int32_t lowest_loan, highest_loan; /* from its base to the granules that were lent its window; or zero */
    uint8_t reach[SIDES]; /* how far its strays have gone, on a logarithmic scale; zero if none has */
    bool is_idiom[SIDES]; /* one of them has been used legally */
    bool has_suspects[SIDES];
    bool hosts; /* another object's stray has landed in it */
} Origin;

/* Null or blank if nothing was ever recorded for an object at `base`. */
static inline Origin *origin_at(uintptr_t base) {
    return sparse_find(SPARE_ORIGINS, base, sizeof(Origin));
}

#endif
