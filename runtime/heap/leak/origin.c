/* runtime/heap/leak/origin.c: unwinds by tables as far as the first function that keeps a frame pointer, and
 * builds the frames that those before it lack. A leak has no other stack to be blamed on. */
#include "runtime/heap/leak/origin.h"

#include "runtime/base/hash.h"

#include <stdatomic.h>
#include <unwind.h>

enum {
    MAX_BUILT_FRAMES = 12,
    CACHE_BITS = 12,
    FRAME_REGISTER = 6, /* DWARF's number for %rbp */
};

#define BRANCH_TARGET 0xfa1e0ff3U  /* endbr64 */
#define FRAME_PROLOGUE 0xe5894855U /* push %rbp; mov %rsp, %rbp */

THREAD_LOCAL int leak_exemptions;

typedef uint32_t __attribute__((aligned(1), may_alias)) Code;

/* A static program's libc allocates while the tables that the unwinder asks for are half made. */
static bool tables_are_ready;

static __attribute__((constructor)) void note_tables_ready(void) {
    tables_are_ready = true;
}

/* Code without tables counts too, since nothing better can be done there. */
static bool keeps_frame_pointer(uintptr_t pc) {
    static _Atomic uintptr_t known[1 << CACHE_BITS];
    _Atomic uintptr_t *entry = &known[hash_index(pc, CACHE_BITS)];
    if (atomic_load_explicit(entry, memory_order_relaxed) == pc) return true;
    const Code *code = _Unwind_FindEnclosingFunction((void *)pc);
    if (code && code[*code == BRANCH_TARGET] != FRAME_PROLOGUE) return false;
    atomic_store_explicit(entry, pc, memory_order_relaxed);
    return true;
}

typedef struct {
    uintptr_t first_pc;
    bool begun;
    size_t count;
    struct {
        uintptr_t outer, pc;
    } frames[MAX_BUILT_FRAMES];
} Bridge;

static _Unwind_Reason_Code add_frame(struct _Unwind_Context *context, void *argument) {
    Bridge *bridge = argument;
    uintptr_t pc = _Unwind_GetIP(context);
    if (!bridge->begun || !pc) {
        bridge->begun = pc == bridge->first_pc;
        return _URC_NO_REASON;
    }
    size_t at = bridge->count++;
    if (at) bridge->frames[at - 1].outer = (uintptr_t)&bridge->frames[at];
    bool across = keeps_frame_pointer(pc);
    bridge->frames[at].pc = pc;
    bridge->frames[at].outer = across ? _Unwind_GetGR(context, FRAME_REGISTER) : 0;
    return across || bridge->count == MAX_BUILT_FRAMES ? _URC_END_OF_STACK : _URC_NO_REASON;
}

TraceId origin_record(Caller caller) {
    Bridge bridge = {.first_pc = caller.pc};
    if (tables_are_ready && !keeps_frame_pointer(caller.pc)) _Unwind_Backtrace(add_frame, &bridge);
    if (bridge.count) caller.frame = (uintptr_t)bridge.frames;
    TraceId trace = trace_record(caller);
    return leak_exemptions > 0 ? trace_exempt(trace) : trace;
}
