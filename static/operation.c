/* static/operation.c: the tables behind operation.h. */
#include "static/operation.h"

#define COUNT_OF(array) (sizeof(array) / sizeof *(array))

static const struct {
    LLVMOpcode opcode;
    Operation operation;
} instructions[] = {
    {LLVMAdd, OP_ADD},     {LLVMSExt, OP_SEXT}, {LLVMZExt, OP_ZEXT}, {LLVMAnd, OP_AND},
    {LLVMTrunc, OP_TRUNC}, {LLVMSub, OP_SUB},   {LLVMShl, OP_SHL},   {LLVMOr, OP_OR},
    {LLVMLShr, OP_LSHR},   {LLVMMul, OP_MUL},   {LLVMXor, OP_XOR},   {LLVMAShr, OP_ASHR},
    {LLVMUDiv, OP_UDIV},   {LLVMSDiv, OP_SDIV}, {LLVMURem, OP_UREM}, {LLVMSRem, OP_SREM},
};

static const struct {
    const char *prefix;
    Operation operation;
} intrinsics[] = {
    {"llvm.umin.", OP_UMIN},         {"llvm.umax.", OP_UMAX},         {"llvm.smin.", OP_SMIN},
    {"llvm.smax.", OP_SMAX},         {"llvm.uadd.sat.", OP_UADD_SAT}, {"llvm.usub.sat.", OP_USUB_SAT},
    {"llvm.sadd.sat.", OP_SADD_SAT}, {"llvm.ssub.sat.", OP_SSUB_SAT}, {"llvm.ctlz.", OP_CTLZ},
    {"llvm.cttz.", OP_CTTZ},         {"llvm.ctpop.", OP_CTPOP},       {"llvm.abs.", OP_ABS},
};

static const Comparison comparisons[] = {
    [LLVMIntEQ] = IS_EQUAL,
    [LLVMIntNE] = IS_UNEQUAL,
    [LLVMIntUGT] = IS_GREATER,
    [LLVMIntUGE] = IS_GREATER | IS_EQUAL,
    [LLVMIntULT] = IS_LESS,
    [LLVMIntULE] = IS_LESS | IS_EQUAL,
    [LLVMIntSGT] = IN_SIGNED_VIEW | IS_GREATER,
    [LLVMIntSGE] = IN_SIGNED_VIEW | IS_GREATER | IS_EQUAL,
    [LLVMIntSLT] = IN_SIGNED_VIEW | IS_LESS,
    [LLVMIntSLE] = IN_SIGNED_VIEW | IS_LESS | IS_EQUAL,
};

bool operation_of(Value value, Operation *operation) {
    LLVMOpcode opcode = opcode_of(value);
    for (size_t i = 0; i < COUNT_OF(instructions); i++) {
        *operation = instructions[i].operation;
        if (instructions[i].opcode == opcode) return true;
    }
    if (!callee_of(value) || !LLVMGetIntrinsicID(callee_of(value))) return false;
    for (size_t i = 0; i < COUNT_OF(intrinsics); i++) {
        *operation = intrinsics[i].operation;
        if (calls(value, intrinsics[i].prefix)) return true;
    }
    return false;
}

Comparison comparison_of(Value icmp) {
    return comparisons[LLVMGetICmpPredicate(icmp)];
}
