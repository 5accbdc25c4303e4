/* runtime/frames/locate.c: what the slow path asks about frames. It uses no vector register. */
#include "runtime/frames/frame.h"
#include "runtime/stray/stray.h"

/* By binary search, since a layout's objects are in the order of their addresses. */
static const MsafeObject *local_around(const MsafeFrame *frame, uintptr_t address) {
    const MsafeFrameLayout *layout = frame && frame->owner ? frame->layout : NULL;
    if (!layout) return NULL;
    size_t offset = address - (uintptr_t)frame;
    const MsafeObject *local = layout->objects;
    for (size_t count = layout->count; count > 1; count -= count / 2)
        if (local[count / 2].base <= offset) local += count / 2;
    return offset - local->base < msafe_span(local->size) ? local : NULL;
}

Extent frame_local_around(uintptr_t address) {
    const MsafeFrame *frame = frame_pool_find(address);
    const MsafeObject *local = local_around(frame, address);
    if (local) return (Extent){EXTENT_LIVE, (uintptr_t)frame + local->base, local->size};
    bool may_have_died = frame && frame->layout && !frame->owner && address >= (uintptr_t)(frame + 1);
    return (Extent){may_have_died ? EXTENT_DEAD : EXTENT_UNKNOWN, 0, 0};
}

bool frame_watch(uintptr_t base) {
    MsafeFrame *frame = frame_pool_find(base);
    uintptr_t owner = frame ? frame->owner : 0;
    if (owner && !(owner & MSAFE_FRAME_WATCHED))
        __atomic_compare_exchange_n(&frame->owner, &owner, owner | MSAFE_FRAME_WATCHED, false,
                                    __ATOMIC_SEQ_CST, __ATOMIC_SEQ_CST);
    return owner;
}

bool is_in_landmark_frame(uintptr_t base) {
    for (uintptr_t at = base - sizeof(MsafeFrame); at > (uintptr_t)__builtin_frame_address(0);
         at -= MSAFE_GRANULE) {
        const MsafeFrame *frame = (const MsafeFrame *)at;
        if (frame->seal == frame_seal(frame)) return frame->owner & FRAME_IS_LANDMARK;
    }
    return true;
}
