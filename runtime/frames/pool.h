/* runtime/frames/pool.h: frames for escaping locals, off the machine stack. Each thread has a ring of frames
 * for each size class and takes them in turn, so a frame that was left stays dead for a while. */
#ifndef MSAFE_FRAME_POOL_H
#define MSAFE_FRAME_POOL_H

#include "runtime/frame_abi.h"
#include "runtime/thread.h"

/* Each ring's next frame, for the calling thread; null until the ring exists. The last never does. */
extern THREAD_LOCAL MsafeFrame *next_frames[MSAFE_FRAME_CLASSES + 1];

/* What the space reserved for `frame` on the machine stack holds for as long as its function runs. */
static inline uintptr_t frame_seal(const MsafeFrame *frame) {
    return (uintptr_t)frame ^ FRAME_SEAL_KEY;
}

/* Turns the ring until its next frame is free, and returns that; null if there can be none. */
MsafeFrame *frame_pool_advance(unsigned frame_class);

/* Ends the life of a pool frame's object. */
void frame_pool_kill(uintptr_t base, size_t size);

/* The frame that holds an address of the pool, or null. */
MsafeFrame *frame_pool_find(uintptr_t address);

/* Frees the frames that an ending thread never left. */
void frame_pool_detach(Thread *thread);

/* Calls `visit` on the bytes of each frame that is in use, in any thread. */
void frame_pool_visit(void (*visit)(uintptr_t begin, uintptr_t end, void *context), void *context);

#endif
