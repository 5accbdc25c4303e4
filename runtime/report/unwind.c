/* runtime/report/unwind.c: asks libgcc's unwinder, in isolation because it trusts a stack that the program
 * may have wrecked, and takes locks that the program may hold. Frame pointers stand in where it fails. */
#include "runtime/report/unwind.h"

#include "runtime/report/isolate.h"
#include "runtime/system.h"

#include <unwind.h>

enum { UNWIND_SECONDS = 5 };

typedef struct {
    uintptr_t first_pc;
    Stack *stack;
} Unwinding;

static _Unwind_Reason_Code take_frame(struct _Unwind_Context *context, void *argument) {
    const Unwinding *unwinding = argument;
    Stack *stack = unwinding->stack;
    int interrupted = 0;
    uintptr_t address = _Unwind_GetIPInfo(context, &interrupted);
    if (!address) return _URC_END_OF_STACK;
    uintptr_t pc = interrupted ? address : address - 1;
    if (stack->depth || pc == unwinding->first_pc) stack->frames[stack->depth++].pc = pc;
    return stack->depth < MAX_FRAMES ? _URC_NO_REASON : _URC_END_OF_STACK;
}

static void unwind_by_tables(void *unwinding) {
    _Unwind_Backtrace(take_frame, unwinding);
}

static void unwind_by_frame_pointers(uintptr_t first_pc, uintptr_t frame, Stack *stack) {
    stack->frames[0].pc = first_pc;
    stack->depth = 1;
    for (uintptr_t below = 0; frame > below && stack->depth < MAX_FRAMES;) {
        const uintptr_t *saved = (const uintptr_t *)frame;
        if (frame % sizeof *saved || !system_can_read(frame) || !system_can_read(frame + sizeof *saved))
            return;
        if (!saved[1]) return;
        stack->frames[stack->depth++].pc = saved[1] - 1;
        below = frame;
        frame = saved[0];
    }
}

void unwind_stack(const Finding *finding, Stack *stack) {
    uintptr_t first_pc = finding->caller.pc - (finding->cause == CAUSE_NONE);
    isolate(unwind_by_tables, &(Unwinding){first_pc, stack}, UNWIND_SECONDS);
    if (stack->depth < 2) unwind_by_frame_pointers(first_pc, finding->caller.frame, stack);
}
