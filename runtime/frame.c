/* runtime/frame.c: gives functions the frames for their escaping locals, and takes them back.
 * A function always reserves the space on the machine stack too. That is where the frame goes in a program
 * that scans its stack, and it makes runaway recursion end as it does in a plain build. */
#include "runtime/frame.h"

#include "runtime/frame_pool.h"
#include "runtime/shadow.h"
#include "runtime/system.h"
#include "runtime/unit.h"

#include <unwind.h>

static inline MsafeFrame *take(MsafeFrame *frame, MsafeFrame *reserved, const MsafeFrameLayout *layout,
                               unsigned frame_class) {
    reserved->seal = frame_seal(frame);
    __atomic_signal_fence(__ATOMIC_SEQ_CST); /* an owner without a seal would look abandoned */
    frame->owner = (uintptr_t)reserved;
    __atomic_signal_fence(__ATOMIC_SEQ_CST); /* from here on a signal handler leaves the frame alone */
    frame->layout = layout;
    next_frames[frame_class] = frame->next;
    return frame;
}

static __attribute__((noinline)) MsafeFrame *
enter_slowly(MsafeFrame *reserved, const MsafeFrameLayout *layout, unsigned frame_class, uintptr_t pc) {
    Thread *thread = current_thread();
    bool pooled = thread && frame_class < MSAFE_FRAME_CLASSES &&
                  !(program_scans_stack && on_stack_of(thread, (uintptr_t)reserved));
    MsafeFrame *frame = pooled ? frame_pool_advance(frame_class) : NULL;
    if (frame) return take(frame, reserved, layout, frame_class);
    *reserved = (MsafeFrame){(uintptr_t)reserved, {.entered_at = pc}, layout, frame_seal(reserved)};
    return reserved;
}

static inline MsafeFrame *enter(MsafeFrame *reserved, const MsafeFrameLayout *layout, unsigned frame_class,
                                uintptr_t pc) {
    MsafeFrame *frame = frame_class < MSAFE_FRAME_CLASSES ? next_frames[frame_class] : NULL;
    if (__builtin_expect(frame && !frame->owner, 1)) return take(frame, reserved, layout, frame_class);
    return enter_slowly(reserved, layout, frame_class, pc);
}

MsafeFrame *__msafe_frame_enter(MsafeFrame *reserved, const MsafeFrameLayout *layout, unsigned frame_class) {
    return enter(reserved, layout, frame_class, (uintptr_t)__builtin_return_address(0));
}

/* Plain code will reuse this part of the stack, so the objects become unknown instead of dead. */
void __msafe_frame_leave(MsafeFrame *frame) {
    for (size_t i = 0; i < frame->layout->count; i++)
        shadow_forget((uintptr_t)frame + frame->layout->objects[i].base, frame->layout->objects[i].size);
    frame->owner = frame->seal = 0;
    if (!in_heap((uintptr_t)frame)) return;
    Extent stack = shadow_extent((uintptr_t)frame); /* a coroutine's, or a signal stack */
    if (stack.state == EXTENT_LIVE) shadow_mark(stack.base, stack.size);
}

void __msafe_scope_begin(uintptr_t base, size_t size) {
    shadow_mark(base, size);
}

void __msafe_scope_end(uintptr_t base, size_t size) {
    frame_pool_kill(base, size);
}

/* The frame of one block of run-time size, which carries its own layout. */
typedef struct AllocaFrame {
    MsafeFrame header;
    struct AllocaFrame *older;
    _Alignas(MsafeFrameLayout) char layout[sizeof(MsafeFrameLayout) + sizeof(MsafeObject)];
} AllocaFrame;

_Static_assert(sizeof(AllocaFrame) + (size_t)2 * MSAFE_GRANULE <= MSAFE_ALLOCA_EXTRA,
               "header and padding fit");

void *__msafe_alloca_begin(void **chain, void *reserved, size_t size, size_t alignment, MsafeLabel label) {
    if (size > PTRDIFF_MAX) size = 0; /* a negative length: no access can be right */
    size_t needed = align_up(sizeof(AllocaFrame), alignment) + msafe_span(size);
    unsigned frame_class = 64 - __builtin_clzl(needed - 1) - MSAFE_MIN_FRAME_SHIFT;
    AllocaFrame *frame =
        (AllocaFrame *)enter(reserved, NULL, frame_class, (uintptr_t)__builtin_return_address(0));
    uintptr_t base = align_up((uintptr_t)(frame + 1), alignment);
    MsafeFrameLayout *layout = (MsafeFrameLayout *)frame->layout;
    layout->size = base - (uintptr_t)frame + msafe_span(size);
    layout->count = 1;
    layout->objects[0] = (MsafeObject){base - (uintptr_t)frame, size, label};
    frame->header.layout = layout;
    frame->older = *chain;
    *chain = frame;
    shadow_mark(base, size);
    return (void *)base;
}

void __msafe_alloca_end(void **chain, uintptr_t stack_pointer) {
    for (AllocaFrame *frame; (frame = *chain) && frame->header.owner < stack_pointer;) {
        *chain = frame->older;
        if (in_pool((uintptr_t)frame))
            frame_pool_release(&frame->header);
        else
            __msafe_frame_leave(&frame->header);
    }
}

typedef struct {
    const MsafeFrame *frame;
    uintptr_t function_below; /* the function of the last frame seen that starts below `frame` */
} FrameSearch;

static _Unwind_Reason_Code find_holder(struct _Unwind_Context *context, void *state) {
    FrameSearch *search = state;
    if (_Unwind_GetCFA(context) > (uintptr_t)search->frame) return _URC_NORMAL_STOP;
    search->function_below = _Unwind_GetRegionStart(context);
    return _URC_NO_REASON;
}

/* After longjmp a header can lie intact in another function's buffer. We can unwind only our own stack. */
static bool is_still_running(const MsafeFrame *frame) {
    if (!attached_thread || !on_stack_of(attached_thread, (uintptr_t)frame)) return true;
    FrameSearch search = {frame, 0};
    _Unwind_Backtrace(find_holder, &search);
    return search.function_below == (uintptr_t)_Unwind_FindEnclosingFunction((void *)frame->entered_at);
}

static const MsafeFrame *find_machine_frame(uintptr_t address) {
    const MsafeFrame *found = NULL;
    for (const Thread *thread = threads_lock(); thread; thread = thread->next) {
        if (!thread->running || !on_stack_of(thread, address)) continue;
        uintptr_t lowest = thread->stack_low;
        if (thread == attached_thread && on_stack_of(thread, (uintptr_t)&found)) lowest = (uintptr_t)&found;
        for (uintptr_t at = align_down(address, MSAFE_GRANULE) - sizeof *found; at >= lowest && !found;
             at -= MSAFE_GRANULE) {
            if (at % PAGE_BYTES == PAGE_BYTES - sizeof *found && !system_can_read(at)) break;
            const MsafeFrame *frame = (const MsafeFrame *)at;
            if (frame->seal == frame_seal(frame) && frame->owner == at) found = frame;
        }
    }
    threads_unlock();
    return found && is_still_running(found) ? found : NULL;
}

Object frame_describe(uintptr_t address) {
    const MsafeFrame *frame = in_pool(address) ? frame_pool_find(address) : find_machine_frame(address);
    /* The layout of a frame that was left may have been unloaded with its module. */
    if (frame && system_can_read((uintptr_t)frame->layout)) {
        for (size_t i = 0; i < frame->layout->count; i++) {
            MsafeObject known = frame->layout->objects[i];
            known.base += (uintptr_t)frame;
            if (address - known.base >= msafe_span(known.size)) continue;
            Object object = object_from_label(&known);
            if (shadow_extent(address).state != EXTENT_LIVE)
                object.life = frame->owner && msafe_label_kind(known.label) != MSAFE_OUTER_LOCAL
                                  ? LIFE_OUT_OF_SCOPE
                                  : LIFE_RETURNED;
            return object;
        }
    }
    /* The frame has been used by another function since. */
    if (in_pool(address) && frame) return (Object){.storage = STORAGE_STACK, .life = LIFE_RETURNED};
    return (Object){.storage = STORAGE_NONE};
}
