/* static/callers.c: reads a function's callers off its uses. */
#include "static/callers.h"

#include "static/bridge.h"

bool may_resume(const Procedure *procedure) {
    return has_call_that_returns_twice(procedure->flow.function);
}

bool is_plain_call(LLVMUseRef use, Value function) {
    Value call = LLVMGetUser(use);
    return is_call(call) && use == LLVMGetOperandUse(call, operand_count(call) - 1) &&
           LLVMGetCalledFunctionType(call) == LLVMGlobalGetValueType(function) &&
           LLVMGetInstructionCallConv(call) == LLVMGetFunctionCallConv(function);
}

Value sure_callee_of(Value call) {
    Value callee = callee_of(call);
    bool sure = callee && bridge_is_final_definition(callee) &&
                is_plain_call(LLVMGetOperandUse(call, operand_count(call) - 1), callee);
    return sure ? callee : NULL;
}

bool has_only_known_callers(const Map *analyzed, Value function) {
    if (!has_local_linkage(function) || !LLVMGetFirstUse(function)) return false;
    FOR_USES (use, function) {
        Value user = LLVMGetUser(use);
        if (LLVMIsABlockAddress(user)) continue;
        if (!is_plain_call(use, function) || !map_get(analyzed, function_of(user))) return false;
    }
    return true;
}
