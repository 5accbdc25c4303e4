/* instrument/checks/shapes.c: reads an address's own operations and types, and nothing further. */
#include "instrument/checks/shapes.h"

#include "runtime/abi.h"

/* The greatest value that an index can have, if its own operation shows that to be small; else -1. */
static int64_t small_maximum(Value index) {
    int64_t first = -1;
    int64_t second = -1;
    switch (opcode_of(index)) {
    case LLVMZExt:
        first = small_maximum(operand(index, 0));
        return first < 0 && width_of(operand(index, 0)) <= 8 ? (1 << width_of(operand(index, 0))) - 1 : first;
    case LLVMAnd:
        return constant_integer(operand(index, 1), &first) && first <= MSAFE_NEAR_LIMIT ? first : -1;
    case LLVMSelect:
        constant_integer(operand(index, 1), &first);
        constant_integer(operand(index, 2), &second);
        if ((uint64_t)first > MSAFE_NEAR_LIMIT || (uint64_t)second > MSAFE_NEAR_LIMIT) return -1;
        return first > second ? first : second;
    default: return -1;
    }
}

int64_t likely_spread(LLVMTargetDataRef layout, Value pointer, const Linear *offset) {
    enum { FEW_BYTES = 32 };
    if (!offset->count) return 0;
    int64_t maximum = offset->count == 1 ? small_maximum(offset->terms->value) : -1;
    if (maximum < 0 || (uint64_t)offset->terms->factor > MSAFE_NEAR_LIMIT) return -1;
    int64_t spread = maximum * offset->terms->factor;
    LLVMTypeRef type = LLVMGetGEPSourceElementType(pointer);
    bool declared = LLVMIsNull(operand(pointer, 1)) && (uint64_t)spread < LLVMABISizeOfType(layout, type);
    return spread <= FEW_BYTES || declared ? spread : -1;
}

bool looks_small(LLVMTargetDataRef layout, Value root, Value pointer) {
    LLVMTypeRef type = LLVMIsAGlobalVariable(root) ? LLVMGlobalGetValueType(root) : NULL;
    for (; !type && pointer != root && opcode_of(pointer) == LLVMGetElementPtr;
         pointer = operand(pointer, 0)) {
        if (LLVMIsAConstantInt(operand(pointer, 1)) && operand_count(pointer) > 2)
            type = LLVMGetGEPSourceElementType(pointer);
        for (Value inner = operand(pointer, 0); type && inner != root; inner = operand(inner, 0))
            if (opcode_of(inner) != LLVMGetElementPtr || !LLVMIsAConstantInt(operand(inner, 1))) return false;
    }
    uint64_t size = type && LLVMTypeIsSized(type) ? LLVMABISizeOfType(layout, type) : 0;
    return size > MSAFE_GRANULE && size < MSAFE_CHUNK;
}
