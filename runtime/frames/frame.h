/* runtime/frames/frame.h: enters frames, and finds the stack object at an address for a report. */
#ifndef MSAFE_FRAME_H
#define MSAFE_FRAME_H

#include "runtime/frames/pool.h"
#include "runtime/object.h"

/* Claims a free frame of the pool, which is its ring's next. */
static inline MsafeFrame *frame_take(MsafeFrame *frame, MsafeFrame *reserved, const MsafeFrameLayout *layout,
                                     unsigned frame_class) {
    reserved->seal = frame_seal(frame);
    __atomic_signal_fence(__ATOMIC_SEQ_CST); /* an owner without a seal would look abandoned */
    frame->owner = (uintptr_t)reserved;
    __atomic_signal_fence(__ATOMIC_SEQ_CST); /* from here on a signal handler leaves the frame alone */
    frame->layout = layout;
    next_frames[frame_class] = frame->next;
    __builtin_prefetch(frame->next);
    return frame;
}

/* Finds a frame in any state of the ring, or else returns `reserved`. `pc` lies in the entering function. */
MsafeFrame *frame_enter_slowly(MsafeFrame *reserved, const MsafeFrameLayout *layout, unsigned frame_class,
                               uintptr_t pc);

/* STORAGE_NONE if no frame that is still there accounts for the address. */
Object frame_describe(uintptr_t address);

#endif
