/* static/peano/constants.c: reads constants and initializers. */
#include "static/peano/constants.h"

#include "static/linear.h"
#include "static/object.h"

static bool is_read_only(Value global) {
    return LLVMIsGlobalConstant(global) && !LLVMIsExternallyInitialized(global);
}

bool is_constant_table(LLVMTargetDataRef layout, Value value) {
    return LLVMIsAGlobalVariable(value) && is_read_only(value) &&
           known_object(layout, value).kind == OBJECT_GLOBAL;
}

/* Steps from an aggregate to the member that an offset falls in, and makes the offset the member's. */
static Value member_at(LLVMTargetDataRef layout, Value aggregate, uint64_t *offset) {
    LLVMTypeRef type = LLVMTypeOf(aggregate);
    if (*offset >= LLVMABISizeOfType(layout, type)) return NULL;
    uint64_t index = 0;
    if (LLVMGetTypeKind(type) == LLVMStructTypeKind) {
        index = LLVMElementAtOffset(layout, type, *offset);
        *offset -= LLVMOffsetOfElement(layout, type, index);
    } else if (LLVMGetTypeKind(type) == LLVMArrayTypeKind) {
        uint64_t size = LLVMABISizeOfType(layout, LLVMGetElementType(type));
        index = *offset / size;
        *offset %= size;
    } else {
        return NULL;
    }
    return index <= UINT32_MAX ? LLVMGetAggregateElement(aggregate, index) : NULL;
}

Abstract table_element(LLVMTargetDataRef layout, Value table, uint64_t offset, unsigned width) {
    for (Value part = LLVMGetInitializer(table); part; part = member_at(layout, part, &offset)) {
        if (!offset && width_of(part) == width) return constant_value(layout, part);
        if (LLVMIsNull(part) && offset * 8 + width <= LLVMSizeOfTypeInBits(layout, LLVMTypeOf(part)))
            return abstract_number(range_constant(width, 0));
    }
    return abstract_number(range_top(width));
}

/* The size of an array's last element, if that is an integer and zero. */
static unsigned terminator_size(LLVMTargetDataRef layout, Value table, uint64_t size) {
    LLVMTypeRef type = LLVMGlobalGetValueType(table);
    if (!size || LLVMGetTypeKind(type) != LLVMArrayTypeKind) return 0;
    type = LLVMGetElementType(type);
    unsigned width = LLVMGetTypeKind(type) == LLVMIntegerTypeKind ? LLVMGetIntTypeWidth(type) : 0;
    if (width != 8 && width != 32) return 0;
    Abstract last = table_element(layout, table, size - width / 8, width);
    return range_is_only(abstract_range(last), 0) ? width / 8 : 0;
}

static Abstract global_address(LLVMTargetDataRef layout, Value global) {
    Abstract address = abstract_anchor(global, (Region){0});
    address.is_global = true;
    KnownObject object = known_object(layout, global);
    if (!has_constant_size(&object)) return address;
    address.region = region_of_object(object.bytes, (Life){0});
    if (is_read_only(global)) address.region.terminator = terminator_size(layout, global, object.bytes);
    return address;
}

Abstract constant_value(LLVMTargetDataRef layout, Value constant) {
    unsigned width = width_of(constant);
    int64_t number = 0;
    if (constant_integer(constant, &number) || LLVMIsAConstantPointerNull(constant))
        return abstract_number(range_constant(width, number));

    Abstract any = abstract_number(range_top(width));
    if (width != 64) return any;
    if (opcode_of(constant) == LLVMSub && width_of(operand(constant, 0)) == 64)
        return abstract_apply(OP_SUB, 64, constant_value(layout, operand(constant, 0)),
                              constant_value(layout, operand(constant, 1)));
    if (opcode_of(constant) == LLVMPtrToInt) constant = operand(constant, 0);
    Value base = strip_constant_offsets(layout, constant, &number);
    if (!LLVMIsAGlobalVariable(base) || !is_pointer(base)) return any;
    Abstract address = global_address(layout, base);
    address.offset = range_constant(64, number);
    return address;
}
