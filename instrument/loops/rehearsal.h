/* instrument/loops/rehearsal.h: the small stand-in for a loop's checked copy. Where the guard fails, a
 * rehearsal goes through the loop's addresses and does none of its work. Then the loop itself runs, without
 * checks. */
#ifndef MSAFE_REHEARSAL_H
#define MSAFE_REHEARSAL_H

#include "instrument/emit/emit.h"
#include "static/access.h"
#include "static/flow.h"

typedef struct {
    const Loop *loop;
    Value guard;
    LIST(const Access *) accesses; /* the reads and writes to go through, in order */
} Rehearsal;

/* Whether a loop has no other inside it and ends only by one comparison in its latch, nothing but a read or a
 * write can go wrong in it, and its rounds and addresses do not depend on what it reads. The accesses must be
 * ones that every round makes. */
bool can_rehearse(Emitter *emitter, const Flow *flow, const Rehearsal *rehearsal);

/* Returns the probes that stand for the accesses. Leaves the flow out of date. */
ValueList emit_rehearsal(Emitter *emitter, const Flow *flow, const Rehearsal *rehearsal);

#endif
