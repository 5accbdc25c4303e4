/* static/paths/constants.c: takes types and constants apart into lanes. */
#include "static/linear.h"
#include "static/operation.h"
#include "static/paths/code.h"

#include <stdlib.h>
#include <string.h>

static unsigned element_count(LLVMTypeRef type) {
    switch (LLVMGetTypeKind(type)) {
    case LLVMStructTypeKind: return LLVMCountStructElementTypes(type);
    case LLVMArrayTypeKind: return LLVMGetArrayLength(type);
    case LLVMVectorTypeKind: return LLVMGetVectorSize(type);
    default: return 0;
    }
}

static LLVMTypeRef element_type(LLVMTypeRef type, unsigned index) {
    return LLVMGetTypeKind(type) == LLVMStructTypeKind ? LLVMStructGetTypeAtIndex(type, index)
                                                       : LLVMGetElementType(type);
}

/* In bits. */
static uint64_t element_offset(const Code *code, LLVMTypeRef type, uint64_t index) {
    switch (LLVMGetTypeKind(type)) {
    case LLVMStructTypeKind: return 8 * LLVMOffsetOfElement(code->layout, type, index);
    case LLVMArrayTypeKind: return 8 * index * LLVMABISizeOfType(code->layout, LLVMGetElementType(type));
    default: return index * LLVMSizeOfTypeInBits(code->layout, LLVMGetElementType(type));
    }
}

static void add_lanes(const Code *code, Lanes *lanes, LLVMTypeRef type, uint64_t offset) {
    for (unsigned i = 0; i < element_count(type); i++)
        add_lanes(code, lanes, element_type(type, i), offset + element_offset(code, type, i));
    if (element_count(type) || !LLVMTypeIsSized(type)) return;
    uint64_t size = LLVMSizeOfTypeInBits(code->layout, type);
    for (uint64_t done = 0; done < size; done += 64)
        POOL_APPEND(*lanes, (Lane){offset + done, lesser(64, size - done)});
}

const Lanes *code_lanes(Code *code, LLVMTypeRef type) {
    Lanes *lanes = map_get(&code->lanes, type);
    if (lanes) return lanes;
    lanes = pool_allocate(sizeof *lanes);
    add_lanes(code, lanes, type, 0);
    map_put(&search_pool.arena, &code->lanes, type, lanes);
    return lanes;
}

uint64_t code_label(Code *code, LLVMBasicBlockRef block) {
    enum { FIRST_LABEL = 0x40000000 };
    if (!map_get(&code->labels, block))
        map_put(&search_pool.arena, &code->labels, block, (void *)(FIRST_LABEL + code->label_count++));
    return (uintptr_t)map_get(&code->labels, block);
}

/* LLVM's C interface shows the bits of a wide constant only as text: in decimal, or after "0xK" and the like.
 */
static bool read_wide(Value constant, const Lanes *layout, Datum *lanes) {
    char *text = LLVMPrintValueToString(constant);
    const char *digit = strchr(text, ' ') + 1;
    bool negative = *digit == '-';
    unsigned base = starts_with(digit, "0xK") ? 16 : 10;
    bool readable = layout->count == 2 && (base == 16 || LLVMIsAConstantInt(constant));
    unsigned __int128 bits = 0;
    for (digit += base == 16 ? 3 : negative; readable && *digit; digit++)
        bits = bits * base + (*digit <= '9' ? *digit - '0' : *digit - 'A' + 10);
    LLVMDisposeMessage(text);
    if (negative) bits = -bits;
    for (size_t i = 0; readable && i < 2; i++) lanes[i] = number(layout->items[i].width, bits >> 64 * i);
    return readable;
}

static bool read_float(Value constant, unsigned width, Datum *lane) {
    LLVMBool inexact = false;
    union {
        double wide;
        float narrow;
        uint64_t bits;
    } value = {.wide = LLVMConstRealGetDouble(constant, &inexact)};
    if (width == 32) value.narrow = (float)value.wide;
    *lane = number(width, value.bits);
    return width >= 32;
}

static bool read_expression(Code *code, Value constant, unsigned width, Datum *lane) {
    Datum other = {0};
    Linear step;
    Operation operation = OP_ADD;
    if (!is_scalar(operand(constant, 0)) || !code_constant(code, operand(constant, 0), lane)) return false;
    if (opcode_of(constant) == LLVMGetElementPtr) {
        if (!linear_of_step(code->layout, constant, &step) || step.count) return false;
        *lane = add_bits(*lane, step.constant);
    } else if (operand_count(constant) == 1) {
        *lane = resized(*lane, width);
    } else {
        if (!operation_of(constant, &operation) || !code_constant(code, operand(constant, 1), &other))
            return false;
        *lane = datum_apply(operation, *lane, other);
    }
    return true;
}

static bool read_scalar(Code *code, Value constant, unsigned width, Datum *lane) {
    if (LLVMIsAConstantFP(constant)) return read_float(constant, width, lane);
    if (LLVMIsAConstantExpr(constant)) return read_expression(code, constant, width, lane);
    if (LLVMIsAGlobalAlias(constant)) return code_constant(code, LLVMAliasGetAliasee(constant), lane);
    if (LLVMIsAConstantInt(constant)) {
        *lane = number(width, LLVMConstIntGetZExtValue(constant));
    } else if (LLVMIsABlockAddress(constant)) {
        *lane = word(code_label(code, LLVMGetBlockAddressBasicBlock(constant)));
    } else {
        *lane = start_of((uintptr_t)map_get(&code->regions, constant));
        return lane->region && LLVMGetLinkage(constant) != LLVMExternalWeakLinkage;
    }
    return true;
}

bool code_constant(Code *code, Value constant, Datum *lanes) {
    LLVMTypeRef type = LLVMTypeOf(constant);
    const Lanes *layout = code_lanes(code, type);
    for (size_t i = 0; i < layout->count; i++) lanes[i] = number(layout->items[i].width, 0);
    if (!layout->count || LLVMIsNull(constant) || LLVMIsUndef(constant)) return true;
    if (!element_count(type))
        return layout->count == 1 ? read_scalar(code, constant, lanes->width, lanes)
                                  : read_wide(constant, layout, lanes);
    for (unsigned i = 0; i < element_count(type); i++) {
        Value element = LLVMGetAggregateElement(constant, i);
        if (!element || !code_constant(code, element, lanes)) return false;
        lanes += code_lanes(code, LLVMTypeOf(element))->count;
    }
    return true;
}

void code_initialize(Path *path, Content *content, uint64_t offset, Value constant) {
    Code *code = path->search->code;
    LLVMTypeRef type = LLVMTypeOf(constant);
    charge(8);
    if (LLVMIsNull(constant) || LLVMIsUndef(constant)) return;
    if (LLVMIsAConstantDataArray(constant) && LLVMIsConstantString(constant)) {
        size_t size = 0;
        const char *text = LLVMGetAsString(constant, &size);
        content_store_text(content, offset, text, size);
    } else if (element_count(type) && !LLVMIsAConstantExpr(constant)) {
        for (unsigned i = 0; i < element_count(type); i++)
            code_initialize(path, content, offset + element_offset(code, type, i) / 8,
                            LLVMGetAggregateElement(constant, i));
    } else {
        const Lanes *layout = code_lanes(code, type);
        Datum lanes[layout->count];
        memset(lanes, 0, sizeof lanes);
        bool known = code_constant(code, constant, lanes);
        for (size_t i = 0; i < layout->count; i++) {
            unsigned width = (layout->items[i].width + 7) & -8;
            content_store(path, content, word(offset + layout->items[i].offset / 8),
                          known ? resized(lanes[i], width) : any_value(path, width));
        }
    }
}
