/* static/domain/region.h: what is known of the object around an address: how many of its bytes lie on each
 * side, and for how long. Every field is a lower bound, so a region can stand for several objects. */
#ifndef MSAFE_REGION_H
#define MSAFE_REGION_H

#include "static/domain/range.h"

/* An access this close to null faults, and is reported as a check would report it. */
#define NULL_PAGE_BYTES 4096

/* The object is alive wherever all of these conditions hold. Zero is an object that never dies. */
typedef struct {
    const void *epoch; /* if set, the function is still in this Epoch */
    uint64_t scopes;   /* these locals of the function are in scope */
    bool on_stack;     /* the function has not returned */
    bool doubtful;     /* never */
} Life;

typedef enum {
    NOT_NULL,
    MAY_BE_NULL, /* the address itself may be null */
    NEAR_NULL,   /* it may be an offset from null; the sides have been cut to the null page */
} Nullness;

/* Zero is a region of which nothing is known. */
typedef struct {
    int64_t before, after; /* negative where the address may lie outside */
    Life life;
    Nullness nullness;
    uint8_t terminator; /* the object is constant, and ends in this many zero bytes */
    bool known;
} Region;

Region region_of_object(Wide least_size, Life life); /* seen from its first byte */
Region region_of_null(void);

/* The same objects, seen from any of these offsets. */
Region region_moved(Region region, Range offset);

/* These two take regions around one address, whose epochs are the same if both have one. */
Region region_join(Region a, Region b);
Region region_meet(Region a, Region b);

bool region_leq(Region a, Region b); /* a promises all that b does */

/* Whether `size` bytes from each offset lie in the object, alive or not, or else in the null page. */
bool region_holds(Region region, Range offset, Wide size);

/* Whether the addresses at these offsets are in the order of the offsets: none wraps below zero. */
bool region_keeps_order(Region region, Range offset);

#endif
