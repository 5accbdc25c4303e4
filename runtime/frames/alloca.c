/* runtime/frames/alloca.c: gives each block of run-time size a frame of its own. */
#include "runtime/frames/frame.h"
#include "runtime/shadow/shadow.h"

/* It carries its own layout. */
typedef struct AllocaFrame {
    _Alignas(MSAFE_GRANULE) MsafeFrame header;
    struct AllocaFrame *older;
    _Alignas(MsafeFrameLayout) char layout[sizeof(MsafeFrameLayout) + sizeof(MsafeObject)];
} AllocaFrame;

_Static_assert(sizeof(AllocaFrame) + (size_t)2 * MSAFE_GRANULE <= MSAFE_ALLOCA_EXTRA,
               "header and padding fit");
_Static_assert(sizeof(AllocaFrame) % MSAFE_GRANULE == 0, "a block may follow the header at once");

static inline MsafeFrameLayout *layout_of(AllocaFrame *frame) {
    return (MsafeFrameLayout *)frame->layout;
}

static inline bool has_few_entries(size_t size) {
    return size - 1 < 4 * MSAFE_GRANULE - 1;
}

void *__msafe_alloca_begin(void **chain, void *reserved, size_t size, size_t alignment, MsafeLabel label) {
    if (size > PTRDIFF_MAX) size = 0; /* a negative length: no access can be right */
    unsigned frame_class = frame_class_of(align_up(sizeof(AllocaFrame), alignment) + msafe_span(size));
    MsafeFrame *header =
        frame_class < machine_frames_from ? frame_pool_take(reserved, NULL, frame_class) : NULL;
    if (!header)
        header = frame_enter_slowly(reserved, NULL, frame_class, (uintptr_t)__builtin_return_address(0));
    AllocaFrame *frame = (AllocaFrame *)header;
    uintptr_t base = align_up((uintptr_t)(frame + 1), alignment);
    layout_of(frame)->count = 1;
    layout_of(frame)->objects[0] = (MsafeObject){base - (uintptr_t)frame, size, label};
    header->layout = layout_of(frame);
    frame->older = *chain;
    *chain = frame;
    if (has_few_entries(size))
        fill_few(shadow_entry(base), size / MSAFE_GRANULE, msafe_window_entry(base, size));
    else
        shadow_mark(base, size);
    return (void *)base;
}

void __msafe_alloca_end(void **chain, uintptr_t stack_pointer) {
    for (AllocaFrame *frame; (frame = *chain) && frame->header.owner < stack_pointer;) {
        *chain = frame->older;
        const MsafeObject *block = layout_of(frame)->objects;
        uintptr_t base = (uintptr_t)frame + block->base;
        if (has_few_entries(block->size))
            fill_few(shadow_entry(base), block->size / MSAFE_GRANULE, MSAFE_DEAD_ENTRY);
        else if (in_pool(base))
            shadow_kill(base, block->size);
        if (frame->header.owner & MSAFE_FRAME_WATCHED) __msafe_frame_leave(&frame->header);
        __atomic_store_n(&frame->header.owner, 0, __ATOMIC_RELEASE);
    }
}
