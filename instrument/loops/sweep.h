/* instrument/loops/sweep.h: computes, before a nest of counted loops, the addresses that a pointer can take
 * in it. No operation is assumed not to wrap: what the result relies on is tested at run time. */
#ifndef MSAFE_SWEEP_H
#define MSAFE_SWEEP_H

#include "instrument/emit/emit.h"
#include "static/flow.h"

/* Its code goes wherever the emitter is, which must be the end of the nest's preheader. */
typedef struct {
    Emitter *emitter;
    const Flow *flow;
    const Loop *nest;
    Map counts; /* from loops to what is known of their rounds */
} Sweeper;

/* If all the conditions are true, then whenever `block` runs in the nest the pointer lies in [lowest, lowest
 * + extent], and extent is below 2 to the 63rd. */
typedef struct {
    Value lowest, extent;
    ValueList conditions;
    bool moves;
    bool loose; /* even a loop that runs all its rounds may stay short of the ends, or fail a condition */
} Sweep;

/* On failure, may have emitted code that nothing uses. */
bool sweep_pointer(Sweeper *sweeper, Value pointer, const Block *block, Sweep *sweep);

#endif
