/* static/symbolic/regions.h: the stretches of an object that are known to be valid, with symbolic ends. */
#ifndef MSAFE_SYMBOLIC_REGIONS_H
#define MSAFE_SYMBOLIC_REGIONS_H

#include "static/symbolic/scene.h"

enum { MAX_REGIONS = 6 };

/* A pointer that is to lie in its object when one of its users starts. */
typedef struct {
    Value user, pointer;
    bool needs_life;
} Demand;

typedef enum {
    REGION_OBJECT,    /* a whole object, whose size has not wrapped if it is small */
    REGION_BLOCK,     /* a whole block, if the pointer is not null */
    REGION_PROMISED,  /* by the callers or a callee, if the size is positive */
    REGION_WITNESSED, /* by an access that has run, if the size is positive */
} RegionKind;

/* (counts[0] * counts[1] * unit + extra) bytes from `start`, where a null count stands for 1. */
typedef struct {
    RegionKind kind;
    Value start, counts[2];
    View view; /* of the counts */
    int64_t unit, extra;
    bool rests_on_check;
} SymbolicRegion;

typedef struct {
    SymbolicRegion items[MAX_REGIONS]; /* a whole object comes first */
    size_t count;
} RegionList;

typedef struct {
    bool shown, rests_on_check;
    const char *reason;
} Coverage;

/* The regions of the demand's object that still hold there; none if they could add nothing to what is known
 * of constant offsets. */
RegionList regions_of(Routine *routine, const Demand *demand);

/* Whether `size` bytes from the pointer lie within the regions, or between two of them. */
Coverage regions_cover(Scene *scene, const RegionList *regions, const Demand *demand, Sum size);

#endif
