/* runtime/frames/frame.c: gives functions the frames for their escaping locals, and takes them back.
 * A function always reserves the space on the machine stack too. That is where the frame goes in a program
 * that scans its stack, and it makes runaway recursion end as it does in a plain build. */
#include "runtime/frames/frame.h"

#include "runtime/base/system.h"
#include "runtime/shadow/shadow.h"

#include <unwind.h>

_Static_assert(offsetof(MsafeFrame, owner) == FRAME_OWNER && offsetof(MsafeFrame, next) == FRAME_NEXT &&
                   offsetof(MsafeFrame, layout) == FRAME_LAYOUT && offsetof(MsafeFrame, seal) == FRAME_SEAL,
               "frames/entry.S finds the fields");

MsafeFrame *frame_enter_slowly(MsafeFrame *reserved, const MsafeFrameLayout *layout, unsigned frame_class,
                               uintptr_t pc) {
    Thread *thread = current_thread();
    bool pooled = thread && frame_class < MSAFE_FRAME_CLASSES &&
                  !(program_scans_stack && on_stack_of(thread, (uintptr_t)reserved));
    MsafeFrame *frame = pooled ? frame_pool_advance(frame_class) : NULL;
    if (frame) return frame_take(frame, reserved, layout, frame_class);
    *reserved = (MsafeFrame){(uintptr_t)reserved, {.entered_at = pc}, layout, frame_seal(reserved)};
    return reserved;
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
