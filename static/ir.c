/* static/ir.c: the readers of ir.h. */
#include "static/ir.h"

#include <string.h>

LLVMOpcode opcode_of(Value value) {
    switch (LLVMGetValueKind(value)) {
    case LLVMInstructionValueKind: return LLVMGetInstructionOpcode(value);
    case LLVMConstantExprValueKind: return LLVMGetConstOpcode(value);
    default: return NO_OPCODE;
    }
}

bool is_pointer(Value value) {
    LLVMTypeRef type = LLVMTypeOf(value);
    return LLVMGetTypeKind(type) == LLVMPointerTypeKind && LLVMGetPointerAddressSpace(type) == 0;
}

unsigned width_of(Value value) {
    LLVMTypeRef type = LLVMTypeOf(value);
    if (LLVMGetTypeKind(type) == LLVMIntegerTypeKind) return LLVMGetIntTypeWidth(type);
    return is_pointer(value) ? 64 : 0;
}

bool constant_integer(Value value, int64_t *result) {
    if (!LLVMIsAConstantInt(value) || !is_scalar(value)) return false;
    *result = LLVMConstIntGetSExtValue(value);
    return true;
}

static const struct {
    LLVMIntPredicate negated, swapped;
} related_predicates[] = {
    [LLVMIntEQ] = {LLVMIntNE, LLVMIntEQ},    [LLVMIntNE] = {LLVMIntEQ, LLVMIntNE},
    [LLVMIntUGT] = {LLVMIntULE, LLVMIntULT}, [LLVMIntUGE] = {LLVMIntULT, LLVMIntULE},
    [LLVMIntULT] = {LLVMIntUGE, LLVMIntUGT}, [LLVMIntULE] = {LLVMIntUGT, LLVMIntUGE},
    [LLVMIntSGT] = {LLVMIntSLE, LLVMIntSLT}, [LLVMIntSGE] = {LLVMIntSLT, LLVMIntSLE},
    [LLVMIntSLT] = {LLVMIntSGE, LLVMIntSGT}, [LLVMIntSLE] = {LLVMIntSGT, LLVMIntSGE},
};

LLVMIntPredicate predicate_negated(LLVMIntPredicate predicate) {
    return related_predicates[predicate].negated;
}

LLVMIntPredicate predicate_swapped(LLVMIntPredicate predicate) {
    return related_predicates[predicate].swapped;
}

bool predicate_is_signed(LLVMIntPredicate predicate) {
    return predicate >= LLVMIntSGT;
}

bool condition_splits(Value condition, bool outcome, Value parts[2]) {
    int64_t fixed = 0;
    if (opcode_of(condition) == (outcome ? LLVMAnd : LLVMOr))
        parts[1] = operand(condition, 1);
    else if (opcode_of(condition) == LLVMSelect &&
             constant_integer(operand(condition, outcome ? 2 : 1), &fixed) && (fixed != 0) != outcome)
        parts[1] = operand(condition, outcome ? 1 : 2);
    else
        return false;
    parts[0] = operand(condition, 0);
    return true;
}

const char *name_of(Value value) {
    size_t length = 0;
    return LLVMGetValueName2(value, &length);
}

bool starts_with(const char *text, const char *prefix) {
    return strncmp(text, prefix, strlen(prefix)) == 0;
}

ValueList instructions_of(Arena *arena, Value function) {
    ValueList instructions = {0};
    FOR_BLOCKS (block, function)
        FOR_INSTRUCTIONS (instruction, block) APPEND(arena, instructions, instruction);
    return instructions;
}

Value first_after_static_allocas(Value function) {
    Value at = LLVMGetFirstInstruction(LLVMGetEntryBasicBlock(function));
    while (LLVMIsAAllocaInst(at) && LLVMIsAConstantInt(operand(at, 0))) at = LLVMGetNextInstruction(at);
    return at;
}

Value function_of(Value instruction) {
    return LLVMGetBasicBlockParent(LLVMGetInstructionParent(instruction));
}

bool is_one_way_branch(Value value) {
    return opcode_of(value) == LLVMBr && !LLVMIsConditional(value);
}

bool is_two_way_branch(Value value) {
    return opcode_of(value) == LLVMBr && LLVMIsConditional(value);
}

bool has_local_linkage(Value global) {
    return LLVMGetLinkage(global) == LLVMInternalLinkage || LLVMGetLinkage(global) == LLVMPrivateLinkage;
}

bool has_named_section(Value global) {
    const char *section = LLVMGetSection(global);
    return section && *section;
}

bool is_call(Value value) {
    LLVMOpcode opcode = opcode_of(value);
    return opcode == LLVMCall || opcode == LLVMInvoke || opcode == LLVMCallBr;
}

Value callee_of(Value value) {
    return is_call(value) ? LLVMIsAFunction(LLVMGetCalledValue(value)) : NULL;
}

bool calls(Value value, const char *prefix) {
    Value callee = callee_of(value);
    return callee && starts_with(name_of(callee), prefix);
}

bool is_hint(Value value) {
    return calls(value, "llvm.assume") || calls(value, "llvm.is.constant.") ||
           calls(value, "llvm.objectsize.");
}

bool is_must_tail_call(Value value) {
    return opcode_of(value) == LLVMCall && LLVMGetTailCallKind(value) == LLVMTailCallKindMustTail;
}

const char *annotation_text(Value annotation) {
    Value text = LLVMIsAGlobalVariable(operand(annotation, 1));
    size_t length = 0;
    return text && LLVMIsAConstantDataSequential(LLVMGetInitializer(text))
               ? LLVMGetAsString(LLVMGetInitializer(text), &length)
               : "";
}

unsigned attribute_kind(const char *name) {
    return LLVMGetEnumAttributeKindForName(name, strlen(name));
}

LLVMAttributeRef function_attribute(Value function, LLVMAttributeIndex index, const char *name) {
    unsigned kind = attribute_kind(name);
    return kind ? LLVMGetEnumAttributeAtIndex(function, index, kind)
                : LLVMGetStringAttributeAtIndex(function, index, name, strlen(name));
}

LLVMAttributeRef call_attribute(Value call, LLVMAttributeIndex index, const char *name) {
    unsigned kind = attribute_kind(name);
    LLVMAttributeRef attribute = kind ? LLVMGetCallSiteEnumAttribute(call, index, kind)
                                      : LLVMGetCallSiteStringAttribute(call, index, name, strlen(name));
    Value callee = callee_of(call);
    return attribute || !callee ? attribute : function_attribute(callee, index, name);
}

bool is_optimized(Value function) {
    return !function_attribute(function, FUNCTION_INDEX, "optnone");
}

unsigned argument_position(Value argument) {
    unsigned position = 0;
    while ((argument = LLVMGetPreviousParam(argument))) position++;
    return position;
}

unsigned metadata_kind(Value in_context, const char *name) {
    return LLVMGetMDKindIDInContext(LLVMGetTypeContext(LLVMTypeOf(in_context)), name, strlen(name));
}

bool has_metadata(Value instruction, const char *name) {
    return LLVMHasMetadata(instruction) && LLVMGetMetadata(instruction, metadata_kind(instruction, name));
}
