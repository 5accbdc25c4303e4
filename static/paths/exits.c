/* static/paths/exits.c: any unknown function could exit, but to suppose so would leave no error to report.
 * One is taken to return where the program shows that it expects it to: it uses the result, or it goes on
 * with code that would otherwise be dead. */
#include "static/paths/exits.h"

#include "static/paths/frames.h"

#include <dlfcn.h>
#include <gnu/lib-names.h>

/* Those of libc's that may not return have models, or say so. The search runs on the program's libc. */
static bool is_known_to_return(Value function) {
    static void *libc;
    if (!libc) libc = dlopen(LIBC_SO, RTLD_LAZY);
    return function && (LLVMGetIntrinsicID(function) || (libc && dlsym(libc, name_of(function))));
}

/* As in `check(index < size)`, which may return for some values only. */
static bool is_given_computed_number(const Frame *frame, const Passing *passing) {
    FOR_EACH (argument, passing->arguments)
        if (!(argument->slot & CONSTANT_SLOT) && !frame_slot(frame, argument->slot)->region) return true;
    return false;
}

static bool is_join(LLVMBasicBlockRef block) {
    return LLVMGetNextUse(LLVMGetFirstUse(LLVMBasicBlockAsValue(block)));
}

/* The compiler emits these of its own accord. The getelementptr is the one that finds a va_list. */
static bool is_idle(Value at) {
    return is_one_way_branch(at) || opcode_of(at) == LLVMGetElementPtr || calls(at, "llvm.lifetime.") ||
           calls(at, "llvm.va_end");
}

/* The first instruction after a call or an invoke that is not idle; null if other ways join before it. */
static Value sequel_of(Value at) {
    do {
        if (!LLVMIsATerminatorInst(at))
            at = LLVMGetNextInstruction(at);
        else if (is_join(LLVMGetSuccessor(at, 0)))
            return NULL;
        else
            at = LLVMGetFirstInstruction(LLVMGetSuccessor(at, 0));
    } while (is_idle(at));
    return at;
}

/* As in `if (wrong) fatal();`, perhaps through functions that end with the call. */
static bool ends_a_branch(const Frame *frame) {
    for (; frame->subroutine->function; frame = frame->caller) {
        Value sequel = sequel_of(frame->next->site->at);
        if (!sequel || opcode_of(sequel) != LLVMRet) return !sequel;
    }
    return false;
}

bool call_may_be_exit(const Path *path, const Order *call, Value function) {
    if (!path->frame->subroutine->function || LLVMGetFirstUse(call->site->at)) return false;
    return (is_given_computed_number(path->frame, call->detail) || ends_a_branch(path->frame)) &&
           !is_known_to_return(function);
}
