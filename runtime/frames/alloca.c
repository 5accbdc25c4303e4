/* runtime/frames/alloca.c: gives each block of run-time size a frame of its own. Most blocks are small, and
 * those begin and end without a further call. */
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

enum { SMALL_BLOCK = 512, QUAD_SPAN = QUAD * MSAFE_GRANULE };

static inline MsafeFrameLayout *layout_of(AllocaFrame *frame) {
    return (MsafeFrameLayout *)frame->layout;
}

static inline void link_block(AllocaFrame *frame, void **chain, MsafeObject block) {
    layout_of(frame)->count = 1;
    layout_of(frame)->objects[0] = block;
    frame->header.layout = layout_of(frame);
    frame->older = *chain;
    *chain = frame;
}

static __attribute__((noinline)) void *begin_any(void **chain, void *reserved, size_t size, size_t alignment,
                                                 MsafeLabel label, uintptr_t pc) {
    if (size > PTRDIFF_MAX) size = 0; /* a negative length: no access can be right */
    unsigned frame_class = frame_class_of(align_up(sizeof(AllocaFrame), alignment) + msafe_span(size));
    AllocaFrame *frame = (AllocaFrame *)frame_enter_slowly(reserved, NULL, frame_class, pc);
    uintptr_t base = align_up((uintptr_t)(frame + 1), alignment);
    link_block(frame, chain, (MsafeObject){base - (uintptr_t)frame, size, label});
    shadow_mark(base, size);
    return (void *)base;
}

/* The stores overlap, so that few sizes differ in their branches. */
static inline void mark_small(uintptr_t base, size_t size) {
    typedef uint32_t __attribute__((may_alias)) EntryBits;
    typedef uint32_t __attribute__((vector_size(sizeof(EntryQuad)))) QuadBits;
    EntryBits *entries = (EntryBits *)shadow_entry(base);
    uint32_t bits = entry_bits(small_entry(base, size));
    size_t last = size / MSAFE_GRANULE;
    if (last < QUAD) {
        entries[0] = entries[last / 2] = entries[(last + 1) / 2] = entries[last] = bits;
        return;
    }
    EntryQuad quad = (EntryQuad)(QuadBits){bits, bits, bits, bits};
    for (size_t at = 0; at + QUAD <= last; at += QUAD) *(EntryQuad *)(entries + at) = quad;
    *(EntryQuad *)(entries + last + 1 - QUAD) = quad;
}

void *__msafe_alloca_begin(void **chain, void *reserved, size_t size, size_t alignment, MsafeLabel label) {
    if (size < SMALL_BLOCK && alignment == MSAFE_GRANULE) {
        unsigned frame_class = frame_class_of(sizeof(AllocaFrame) + msafe_span(size));
        MsafeFrame *next = next_frames[frame_class];
        if (__builtin_expect(next && !next->owner, 1)) {
            AllocaFrame *frame = (AllocaFrame *)frame_take(next, reserved, NULL, frame_class);
            link_block(frame, chain, (MsafeObject){sizeof *frame, size, label});
            mark_small((uintptr_t)(frame + 1), size);
            return frame + 1;
        }
    }
    return begin_any(chain, reserved, size, alignment, label, (uintptr_t)__builtin_return_address(0));
}

_Static_assert(sizeof(AllocaFrame) >= QUAD_SPAN, "the first store stays within the frame");

/* From the end, in whole stores: the last may reach into the header, where no object lies. */
static inline void kill_small(uintptr_t base, size_t size) {
    const EntryQuad ends = {1, 0, 1, 0, 1, 0, 1, 0};
    const EntryQuad links = {0, 1, 0, 1, 0, 1, 0, 1};
    uintptr_t at = base + msafe_span(size);
    EntryQuad quad = ends * dead_entry(at).end + links * MSAFE_TAG_DEAD +
                     (EntryQuad){0, 0, 1, 0, 2, 0, 3, 0} * MSAFE_GRANULE;
    do {
        at -= QUAD_SPAN;
        quad -= ends * QUAD_SPAN;
        *(EntryQuad *)shadow_entry(at) = quad;
    } while (at > base);
}

void __msafe_alloca_end(void **chain, uintptr_t stack_pointer) {
    for (AllocaFrame *frame; (frame = *chain) && frame->header.owner < stack_pointer;) {
        *chain = frame->older;
        if (!in_pool((uintptr_t)frame)) {
            __msafe_frame_leave(&frame->header);
            continue;
        }
        const MsafeObject *block = layout_of(frame)->objects;
        if (block->size < SMALL_BLOCK)
            kill_small((uintptr_t)frame + block->base, block->size);
        else
            frame_pool_kill((uintptr_t)frame + block->base, block->size);
        __atomic_store_n(&frame->header.owner, 0, __ATOMIC_RELEASE);
    }
}
