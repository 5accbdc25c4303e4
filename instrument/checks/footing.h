/* instrument/checks/footing.h: what is known of where an address lies in relation to its object, before its
 * check. An address that cannot be 2 GB away is tested in 32 bits, and one that cannot be below at one end
 * only. */
#ifndef MSAFE_FOOTING_H
#define MSAFE_FOOTING_H

#include "instrument/checks/covers.h"
#include "instrument/checks/offsets.h"

/* How a pointer may have moved since it was a root, or was last seen in its object. */
typedef enum {
    DRIFT_UP = 1,
    DRIFT_DOWN = 2,
    DRIFT_FAR = 4,
    DRIFT_FROM_AFAR = 8, /* at any time, so its root may be no address at all */
} Drift;

typedef struct {
    unsigned drift;
    /* The address lies within `range` of this pointer plus `shift`, whose drift that is. */
    Value base;
    int64_t shift;
    OffsetRange range;
    int64_t above_seen; /* at least this far above a pointer that was seen in the object; or -OFFSET_LIMIT */
} Footing;

/* From the function's merges of pointers to their drift. Call when the covers are complete. */
Map find_drifts(Covers *covers);

/* Of `pointer`, just before `user`. */
Footing footing_of(Covers *covers, const Map *drifts, Value pointer, Value user);

/* Whether base + shift lies in the object, and so can stand in for the root. */
static inline bool is_witness(const Footing *footing) {
    return !(footing->drift & ~DRIFT_FROM_AFAR);
}

#endif
