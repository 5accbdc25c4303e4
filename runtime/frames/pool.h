/* runtime/frames/pool.h: frames for escaping locals, off the machine stack. Each thread has a ring of frames
 * for each size class and takes them in turn, so a frame that was left stays dead for a while. */
#ifndef MSAFE_FRAME_POOL_H
#define MSAFE_FRAME_POOL_H

#include "runtime/frame_abi.h"
#include "runtime/shadow/shadow.h"
#include "runtime/thread.h"

/* The calling thread's place in each ring; null until the ring exists. */
typedef struct {
    MsafeFrame *next, *last;
} RingCursor;
extern THREAD_LOCAL RingCursor ring_cursors[MSAFE_FRAME_LANDMARK];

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

/* Claims the ring's next frame; null if that is in use, or there is no ring. The claim follows the seal,
 * without which the frame would look abandoned. It adds to the owner in one instruction, which shows whether
 * a signal handler has switched to a context that came first. */
static inline MsafeFrame *frame_pool_take(MsafeFrame *reserved, const MsafeFrameLayout *layout,
                                          unsigned frame_class) {
    MsafeFrame *frame = ring_cursors[frame_class].next;
    if (!frame || frame->owner) return NULL;
    reserved->seal = frame_seal(frame);
    __asm__ volatile("add %1, %0" : "+m"(frame->owner) : "r"(reserved) : "cc", "memory");
    if (frame->owner != (uintptr_t)reserved) {
        __asm__ volatile("sub %1, %0" : "+m"(frame->owner) : "r"(reserved) : "cc", "memory");
        return NULL;
    }
    frame->layout = layout;
    ring_cursors[frame_class] = (RingCursor){frame->next, frame};
    return frame;
}

/* Puts a free frame next in the attached thread's ring, in amortized constant time. False if it cannot. */
bool frame_pool_advance(unsigned frame_class);

/* Frees the frames that an ending thread never left. */
void frame_pool_detach(Thread *thread);

/* Calls `visit` on the bytes of each frame that is in use, in any thread. Returns how many it looked at. */
size_t frame_pool_visit(void (*visit)(uintptr_t begin, uintptr_t end, void *context), void *context);

#endif
