/* runtime/report/unwind.c: asks libgcc's unwinder. For a report it does so in isolation, because the unwinder
 * trusts a stack that the program may have wrecked, and takes locks that the program may hold.
 * Frame pointers stand in where it fails. */
#include "runtime/report/unwind.h"

#include "runtime/base/system.h"
#include "runtime/report/isolate.h"

#include <unwind.h>

enum { UNWIND_SECONDS = 5 };

typedef struct {
    FrameVisitor *visit;
    void *argument;
    uintptr_t first_pc;
    size_t depth;
    bool finished;
    bool in_program; /* the unwinder has passed the runtime's own frames */
} Unwinding;

/* Returns whether to go on. */
static bool add_frame(Unwinding *unwinding, uintptr_t pc) {
    unwinding->finished = !unwinding->visit(pc, unwinding->argument) || ++unwinding->depth == MAX_FRAMES;
    return !unwinding->finished;
}

static _Unwind_Reason_Code take_frame(struct _Unwind_Context *context, void *argument) {
    Unwinding *unwinding = argument;
    int interrupted = 0;
    uintptr_t address = _Unwind_GetIPInfo(context, &interrupted);
    if (!address) return _URC_END_OF_STACK;
    uintptr_t pc = interrupted ? address : address - 1;
    if (unwinding->in_program) return add_frame(unwinding, pc) ? _URC_NO_REASON : _URC_END_OF_STACK;
    unwinding->in_program = pc == unwinding->first_pc;
    return _URC_NO_REASON;
}

static void unwind_by_tables(void *unwinding) {
    _Unwind_Backtrace(take_frame, unwinding);
}

static void unwind_by_frame_pointers(Unwinding *unwinding, uintptr_t frame) {
    for (uintptr_t below = 0; frame > below;) {
        const uintptr_t *saved = (const uintptr_t *)frame;
        if (frame % sizeof *saved || !system_can_read(frame) || !system_can_read(frame + sizeof *saved))
            return;
        if (!saved[1] || !add_frame(unwinding, saved[1] - 1)) return;
        below = frame;
        frame = saved[0];
    }
}

static void unwind(const Finding *finding, FrameVisitor *visit, void *argument, bool isolated) {
    Unwinding unwinding = {visit, argument, .first_pc = finding->caller.pc - (finding->cause == CAUSE_NONE)};
    if (!add_frame(&unwinding, unwinding.first_pc)) return;
    if (isolated)
        isolate(unwind_by_tables, &unwinding, UNWIND_SECONDS);
    else
        unwind_by_tables(&unwinding);
    if (!unwinding.finished && unwinding.depth < 2)
        unwind_by_frame_pointers(&unwinding, finding->caller.frame);
}

static bool append_frame(uintptr_t pc, void *argument) {
    Stack *stack = argument;
    stack->frames[stack->depth++].pc = pc;
    return true;
}

void unwind_stack(const Finding *finding, Stack *stack) {
    unwind(finding, append_frame, stack, true);
}

void unwind_in_place(const Finding *finding, FrameVisitor *visit, void *argument) {
    unwind(finding, visit, argument, false);
}
