/* instrument/objects/frame_region.h: the part of a function that has its frame. */
#ifndef MSAFE_FRAME_REGION_H
#define MSAFE_FRAME_REGION_H

#include "instrument/emit/emit.h"
#include "static/program.h"

typedef struct {
    const Block
        *start;    /* enters the frame; it runs once at most, and before each use of the frame's locals */
    bool *follows; /* by the index of a block: whether it may run after `start`, if that is not the entry */
} FrameRegion;

/* Of the locals that have a slot in the frame, as the checks have left their uses. */
FrameRegion frame_region_find(const Emitter *emitter, Procedure *procedure);

typedef enum { ENTERED_NEVER, ENTERED_PERHAPS, ENTERED_ALWAYS } Entered;

/* Whether the frame has been entered when an instruction of the original function runs. */
Entered frame_region_at(const FrameRegion *region, const Flow *flow, Value instruction);

static inline bool has_frame_slot(const Local *local) {
    return local->needs_shadow && !local->dynamic;
}

#endif
