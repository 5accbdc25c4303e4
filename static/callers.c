/* static/callers.c: reads a function's callers off its uses. */
#include "static/callers.h"

bool may_resume(const Procedure *procedure) {
    FOR_EACH (block, procedure->flow.blocks)
        FOR_INSTRUCTIONS (instruction, block->ref)
            if (call_returns_twice(instruction)) return true;
    return false;
}

bool is_plain_call(LLVMUseRef use, Value function) {
    Value call = LLVMGetUser(use);
    return is_call(call) && use == LLVMGetOperandUse(call, operand_count(call) - 1) &&
           LLVMGetCalledFunctionType(call) == LLVMGlobalGetValueType(function) &&
           LLVMGetInstructionCallConv(call) == LLVMGetFunctionCallConv(function);
}

bool has_only_known_callers(const Map *analyzed, Value function) {
    LLVMLinkage linkage = LLVMGetLinkage(function);
    if ((linkage != LLVMInternalLinkage && linkage != LLVMPrivateLinkage) || !LLVMGetFirstUse(function))
        return false;
    FOR_USES (use, function) {
        Value user = LLVMGetUser(use);
        if (LLVMIsABlockAddress(user)) continue;
        if (!is_plain_call(use, function) ||
            !map_get(analyzed, LLVMGetBasicBlockParent(LLVMGetInstructionParent(user))))
            return false;
    }
    return true;
}
