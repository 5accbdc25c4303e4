/* runtime/frames/frame.h: enters frames, and finds the stack object at an address. */
#ifndef MSAFE_FRAME_H
#define MSAFE_FRAME_H

#include "runtime/frames/pool.h"
#include "runtime/object.h"

/* Added to the owner of a frame on the machine stack that was entered with MSAFE_FRAME_LANDMARK. */
#define FRAME_IS_LANDMARK 2

/* Frames of this class and up, MSAFE_FRAME_LANDMARK included, stay on a thread's own stack. */
extern unsigned machine_frames_from;

static inline bool stack_is_scanned(void) {
    return machine_frames_from == 0;
}

/* Takes the flags of a unit that is being loaded. */
void frames_adapt_to(size_t unit_flags);

/* As __msafe_frame_enter, in any state of the ring. `pc` lies in the entering function. */
MsafeFrame *frame_enter_slowly(MsafeFrame *reserved, const MsafeFrameLayout *layout, unsigned frame_class,
                               uintptr_t pc);

/* For the base of a live local on the calling thread's machine stack (locate.c). */
bool is_in_landmark_frame(uintptr_t base);

/* STORAGE_NONE if no frame that is still there accounts for the address. */
Object frame_describe(uintptr_t address);

#endif
