/* instrument/early/resolvers.c: a resolver may run before the runtime's functions are bound, so it is left
 * plain, with the local functions that only resolvers call. For whatever else it calls, it asks for the
 * shadow. */
#include "instrument/early/resolvers.h"

#include "runtime/abi.h"

static const char plain_attribute[] = "disable_sanitizer_instrumentation";

static bool serves_only(Value function, const Map *early) {
    FOR_USES (use, function) {
        Value user = LLVMGetUser(use);
        if (!is_call(user) || callee_of(user) != function || !map_get(early, function_of(user))) return false;
    }
    return LLVMGetLinkage(function) == LLVMInternalLinkage;
}

static void leave_plain(Emitter *emitter, Value function, Map *early) {
    add_attribute(function, plain_attribute);
    map_put(&emitter->arena, early, function, function);
    FOR_BLOCKS (block, function)
        FOR_INSTRUCTIONS (instruction, block) {
            Value callee = is_call(instruction) ? callee_of(instruction) : NULL;
            if (callee && !map_get(early, callee) && serves_only(callee, early))
                leave_plain(emitter, callee, early);
        }
}

/* The reference is weak and bypasses the PLT, so it reads as null until the loader has bound it. */
static void ask_for_shadow(Emitter *emitter, Value resolver) {
    const char *name = RUNTIME(__msafe_resolver_begin);
    Value begin = LLVMGetNamedFunction(emitter->module, name);
    if (!begin)
        begin = LLVMAddFunction(emitter->module, name, LLVMFunctionType(emitter->none, NULL, 0, false));
    LLVMSetLinkage(begin, LLVMExternalWeakLinkage);
    add_attribute(begin, "nonlazybind");

    Value first = LLVMGetFirstInstruction(LLVMGetEntryBasicBlock(resolver));
    while (LLVMIsAAllocaInst(first)) first = LLVMGetNextInstruction(first);
    emit_before(emitter, first);
    if (emit_rarely(emitter, emit_compare(emitter, LLVMIntNE, begin, LLVMConstNull(emitter->ptr))))
        emit_call(emitter, emitter->none, name, NULL, 0);
    emit_detours(emitter);
}

void prepare_ifunc_resolvers(Emitter *emitter) {
    Map early = {0};
    for (Value ifunc = LLVMGetFirstGlobalIFunc(emitter->module); ifunc;
         ifunc = LLVMGetNextGlobalIFunc(ifunc)) {
        Value resolver = LLVMIsAFunction(LLVMGetGlobalIFuncResolver(ifunc));
        if (!resolver || map_get(&early, resolver)) continue;
        leave_plain(emitter, resolver, &early);
        ask_for_shadow(emitter, resolver);
    }
}
