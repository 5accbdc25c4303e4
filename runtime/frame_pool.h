/* runtime/frame_pool.h: frames for escaping locals, off the machine stack. Each thread has a ring of frames
 * for each size class and takes them in turn, so a frame that was left stays dead for a while. */
#ifndef MSAFE_FRAME_POOL_H
#define MSAFE_FRAME_POOL_H

#include "runtime/thread.h"

/* Each ring's next frame, for the calling thread; null until the ring exists. */
extern THREAD_LOCAL MsafeFrame *next_frames[MSAFE_FRAME_CLASSES];

/* A free frame, already given to `owner`, or null if there can be none. */
MsafeFrame *frame_pool_take(unsigned frame_class, uintptr_t owner);

/* The frame that holds an address of the pool, or null. */
MsafeFrame *frame_pool_find(uintptr_t address);

/* Frees the frames that an ending thread never left. */
void frame_pool_detach(Thread *thread);

/* Calls `visit` on the bytes of each frame that is in use, in any thread. */
void frame_pool_visit(void (*visit)(uintptr_t begin, uintptr_t end, void *context), void *context);

#endif
