/* static/domain/abstract.h: what is known of an integer or a pointer: it is an anchor plus an offset.
 * An anchor names an address that the analysis cannot know, such as an object's base, and arithmetic never
 * leads from one anchor to another. A plain number has none. */
#ifndef MSAFE_ABSTRACT_H
#define MSAFE_ABSTRACT_H

#include "static/domain/region.h"

typedef struct {
    const void *anchor;
    bool is_global; /* the anchor is a global's Value, and so the same address in every function */
    Range offset;   /* empty if no execution gets here */
    Region region;  /* around the anchor */
} Abstract;

static inline Abstract abstract_number(Range range) {
    return (Abstract){.offset = range};
}

static inline Abstract abstract_anchor(const void *anchor, Region region) {
    return (Abstract){.anchor = anchor, .offset = range_constant(64, 0), .region = region};
}

static inline bool abstract_is_bottom(Abstract value) {
    return value.offset.empty;
}

/* The numbers that it may be. */
Range abstract_range(Abstract value);

/* The region around the value itself, for when it becomes an anchor. */
Region abstract_surroundings(Abstract value);

bool abstract_leq(Abstract a, Abstract b);
Abstract abstract_join(Abstract a, Abstract b); /* of two with one anchor, unless one is bottom */
Abstract abstract_meet(Abstract a, Abstract b); /* `a`, where the anchors differ */

Abstract abstract_apply(Operation operation, unsigned width, Abstract a, Abstract b);

/* As range_satisfying and range_trips. */
Abstract abstract_satisfying(Abstract a, Comparison comparison, Abstract b);
Range abstract_trips(Abstract first, int64_t step, Comparison comparison, Abstract bound);

#endif
