/* runtime/frames/pool.h: frames for escaping locals, off the machine stack. Each thread has a ring of frames
 * for each size class and takes them in turn, so a frame that was left stays dead for a while. */
#ifndef MSAFE_FRAME_POOL_H
#define MSAFE_FRAME_POOL_H

#include "runtime/frame_abi.h"
#include "runtime/shadow/shadow.h"
#include "runtime/thread.h"

/* The frame that the calling thread last took from each ring; null until the ring exists. */
extern THREAD_LOCAL MsafeFrame *last_frames[MSAFE_FRAME_LANDMARK];

/* The pool is handed out in units, each of which has frames of one size, or is a part of one. */
#define POOL_UNIT_BYTES SHADOW_PAGE_SPAN
typedef struct {
    uint8_t frame_shift; /* zero if it has none */
    uint16_t active;     /* how many of its frames are not spares */
} PoolUnit;

static inline PoolUnit *pool_unit(uintptr_t address) {
    return (PoolUnit *)SPARE_TABLE(SPARE_POOL_UNITS) + (address - MSAFE_POOL_BASE) / POOL_UNIT_BYTES;
}

/* The frame that holds an address of the pool, or null. */
static inline MsafeFrame *frame_pool_find(uintptr_t address) {
    unsigned shift = pool_unit(address)->frame_shift;
    return shift ? (MsafeFrame *)(address >> shift << shift) : NULL;
}

/* What the space reserved for `frame` on the machine stack holds for as long as its function runs. */
static inline uintptr_t frame_seal(const MsafeFrame *frame) {
    return (uintptr_t)frame ^ FRAME_SEAL_KEY;
}

/* Claims the ring's next frame; null if that is in use, or there is no ring. The claim is one instruction, so
 * that a signal handler cannot come between, and follows the seal, without which the frame would look
 * abandoned. */
static inline MsafeFrame *frame_pool_take(MsafeFrame *reserved, const MsafeFrameLayout *layout, unsigned frame_class) {
    if (!last_frames[frame_class]) return NULL;
    MsafeFrame *frame = last_frames[frame_class]->next;
    reserved->seal = frame_seal(frame);
    uintptr_t owner = 0;
    __asm__ volatile("cmpxchg %2, %1" : "+a"(owner), "+m"(frame->owner) : "r"(reserved) : "cc", "memory");
    if (owner) return NULL;
    frame->layout = layout;
    return last_frames[frame_class] = frame;
}

/* Puts a free frame next in the attached thread's ring, in amortized constant time. False if it cannot. */
bool frame_pool_advance(unsigned frame_class);

/* Frees the frames that an ending thread never left. */
void frame_pool_detach(Thread *thread);

/* Calls `visit` on the bytes of each frame that is in use, in any thread. Returns how many it looked at. */
size_t frame_pool_visit(void (*visit)(uintptr_t begin, uintptr_t end, void *context), void *context);

#endif
