/* runtime/frames/frame.c: gives functions the frames for their escaping locals, and takes them back.
 * A function always reserves the space on the machine stack too. That is where the frame goes in a program
 * that scans its stack, and it makes runaway recursion end as it does in a plain build. */
#include "runtime/frames/frame.h"

#include "runtime/base/system.h"
#include "runtime/report/options.h"
#include "runtime/stray/stray.h"

#include <limits.h>
#include <unwind.h>

_Static_assert(offsetof(MsafeFrame, owner) == FRAME_OWNER && offsetof(MsafeFrame, next) == FRAME_NEXT &&
                   offsetof(MsafeFrame, layout) == FRAME_LAYOUT && offsetof(MsafeFrame, seal) == FRAME_SEAL,
               "frames/entry.S finds the fields");

unsigned machine_frames_from = UINT_MAX;

static void keep_on_machine_stack(unsigned from) {
    if (options.stack_scanning != WHEN_NEVER && from < machine_frames_from) machine_frames_from = from;
}

void frames_adapt_to(size_t unit_flags) {
    if (unit_flags & MSAFE_UNIT_LOCATES_STACK) keep_on_machine_stack(MSAFE_FRAME_LANDMARK);
    if (unit_flags & MSAFE_UNIT_SCANS_STACK || options.stack_scanning == WHEN_ALWAYS)
        keep_on_machine_stack(0);
}

void __msafe_stack_exposed(void) {
    keep_on_machine_stack(0);
}

static MsafeFrame *enter_on_machine_stack(MsafeFrame *reserved, const MsafeFrameLayout *layout,
                                          bool is_landmark, uintptr_t pc) {
    MsafeFrame *frame = (MsafeFrame *)align_up((uintptr_t)reserved, MSAFE_GRANULE);
    uintptr_t owner = (uintptr_t)reserved + MSAFE_FRAME_WATCHED + (is_landmark ? FRAME_IS_LANDMARK : 0);
    *frame = (MsafeFrame){owner, {.entered_at = pc}, layout, {frame_seal(frame)}};
    return frame;
}

MsafeFrame *frame_enter_slowly(MsafeFrame *reserved, const MsafeFrameLayout *layout, unsigned frame_class,
                               uintptr_t pc) {
    Thread *thread = current_thread();
    unsigned size_class = frame_class % MSAFE_FRAME_LANDMARK;
    bool pooled = thread && size_class < MSAFE_FRAME_CLASSES &&
                  !(frame_class >= machine_frames_from && on_stack_of(thread, (uintptr_t)reserved));
    MsafeFrame *frame =
        pooled && frame_pool_advance(size_class) ? frame_pool_take(reserved, layout, size_class) : NULL;
    return frame ? frame : enter_on_machine_stack(reserved, layout, frame_class != size_class, pc);
}

/* Plain code will reuse the machine stack, so objects there become unknown instead of dead. */
void __msafe_frame_leave(MsafeFrame *frame) {
    bool pooled = in_pool((uintptr_t)frame);
    for (const MsafeObject *local = frame->layout->objects;
         local < frame->layout->objects + frame->layout->count; local++) {
        if (program_has_strays) stray_origin_ends((uintptr_t)frame + local->base);
        object_loses_poison((uintptr_t)frame + local->base, local->size);
        if (!pooled) shadow_forget((uintptr_t)frame + local->base, local->size);
    }
    if (!pooled) frame->seal = 0;
}

void __msafe_scope_begin(uintptr_t base, size_t size) {
    shadow_mark(base, size);
}

void __msafe_scope_end(uintptr_t base, size_t size) {
    shadow_kill(base, size);
}

/* Its strays stay on record, since the scope may begin again. */
void __msafe_watched_scope_end(uintptr_t base, size_t size) {
    if (program_has_strays) stray_recall_loans(base);
    object_loses_poison(base, size);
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
            if (frame->seal == frame_seal(frame) &&
                align_up(frame->owner & -MSAFE_STACK_ALIGNMENT, MSAFE_GRANULE) == at)
                found = frame;
        }
    }
    threads_unlock();
    return found && is_still_running(found) ? found : NULL;
}

Object frame_describe(uintptr_t address) {
    const MsafeFrame *frame = in_pool(address) ? frame_pool_find(address) : find_machine_frame(address);
    /* The layout of a frame that was left may have been unloaded with its module. */
    if (frame && frame->layout && system_can_read((uintptr_t)frame->layout)) {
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
