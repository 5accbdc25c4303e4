/* static/paths/decode_values.c: decodes the instructions that compute or touch memory, lane by lane. */
#include "static/linear.h"
#include "static/operation.h"
#include "static/paths/decoder.h"

static bool is_vector(LLVMTypeRef type) {
    return LLVMGetTypeKind(type) == LLVMVectorTypeKind;
}

static LLVMTypeRef scalar_type(Value value) {
    return is_vector(LLVMTypeOf(value)) ? LLVMGetElementType(LLVMTypeOf(value)) : LLVMTypeOf(value);
}

static unsigned scalar_width(const Decoder *decoder, Value value) {
    return LLVMSizeOfTypeInBits(decoder->code->layout, scalar_type(value));
}

static void emit_moves(Decoder *decoder, Slot to, Slot from, size_t count) {
    for (size_t i = 0; i < count; i++) EMIT(decoder, DO_MOVE, .result = to + i, .a = from + i);
}

void decode_guess(Decoder *decoder, Value at) {
    Slot slot = decoder_slot(decoder, at);
    FOR_EACH (lane, *lanes_of(decoder, at)) EMIT(decoder, DO_GUESS, .width = lane->width, .result = slot++);
}

void decode_copy(Decoder *decoder, Value at, Value source) {
    emit_moves(decoder, decoder_slot(decoder, at), decoder_slot(decoder, source),
               lanes_of(decoder, at)->count);
}

/* The slots of element `index`; a scalar among vectors stands for all. */
static Slot element_slot(Decoder *decoder, Value value, unsigned index) {
    size_t each = is_vector(LLVMTypeOf(value)) ? code_lanes(decoder->code, scalar_type(value))->count : 0;
    return decoder_slot(decoder, value) + index * each;
}

/* What has more than 64 bits is left to the host, or guessed. */
void decode_lanewise(Decoder *decoder, Value at, Order order, unsigned operands) {
    unsigned widest = greater(scalar_width(decoder, at), scalar_width(decoder, operand(at, 0)));
    if (widest > 64 && !is_call(at)) order.action = DO_HOST, order.variant = opcode_of(at);
    if (widest > 128 || (widest > 64 && order.action != DO_HOST && order.action != DO_MATH)) {
        decode_guess(decoder, at);
        return;
    }
    order.width = scalar_width(decoder, at);
    order.source_width = scalar_width(decoder, operand(at, 0));
    unsigned count = is_vector(LLVMTypeOf(at)) ? LLVMGetVectorSize(LLVMTypeOf(at)) : 1;
    for (unsigned i = 0; i < count; i++) {
        order.result = element_slot(decoder, at, i);
        order.a = element_slot(decoder, operand(at, 0), i);
        order.b = element_slot(decoder, operand(at, operands > 1), i);
        order.c = element_slot(decoder, operand(at, operands - 1), i);
        decoder_emit(decoder, order);
    }
}

/* ---- Memory ---- */

static Slot emit_displaced(Decoder *decoder, Slot pointer, uint64_t distance) {
    return distance ? EMIT(decoder, DO_DISPLACE, .result = NO_SLOT, .a = pointer, .number = distance)
                    : pointer;
}

static void emit_probe_of(Decoder *decoder, Value at, unsigned position, Value value, bool writes) {
    Datum size = word(LLVMStoreSizeOfType(decoder->code->layout, LLVMTypeOf(value)));
    EMIT(decoder, DO_PROBE, .variant = position, .a = operand_slot(decoder, at, position),
         .b = decoder_constant(decoder, size), .number = writes);
}

static void decode_transfer(Decoder *decoder, Value at, Action action, unsigned position, Value value) {
    const Lanes *lanes = lanes_of(decoder, value);
    Slot slot = decoder_slot(decoder, value);
    decoder->unsupported |= !is_pointer(operand(at, position));
    if (lanes->count != 1) emit_probe_of(decoder, at, position, value, action == DO_STORE);
    FOR_EACH (lane, *lanes) {
        decoder->unsupported |= lane->offset % 8 != 0;
        Slot pointer = emit_displaced(decoder, operand_slot(decoder, at, position), lane->offset / 8);
        EMIT(decoder, action, .variant = position, .width = lane->width, .result = slot, .a = pointer,
             .b = slot, .number = (lane->width + 7) / 8);
        slot++;
    }
}

static Slot emit_updated(Decoder *decoder, Value at, Slot old, unsigned width) {
    static const Operation operations[] = {
        [LLVMAtomicRMWBinOpAdd] = OP_ADD,   [LLVMAtomicRMWBinOpSub] = OP_SUB,
        [LLVMAtomicRMWBinOpAnd] = OP_AND,   [LLVMAtomicRMWBinOpNand] = OP_AND,
        [LLVMAtomicRMWBinOpOr] = OP_OR,     [LLVMAtomicRMWBinOpXor] = OP_XOR,
        [LLVMAtomicRMWBinOpMax] = OP_SMAX,  [LLVMAtomicRMWBinOpMin] = OP_SMIN,
        [LLVMAtomicRMWBinOpUMax] = OP_UMAX, [LLVMAtomicRMWBinOpUMin] = OP_UMIN};
    Slot given = operand_slot(decoder, at, 1);
    if (opcode_of(at) == LLVMAtomicCmpXchg) {
        EMIT(decoder, DO_COMPARE, IS_EQUAL, .result = old + 1, .a = old, .b = given);
        return EMIT(decoder, DO_SELECT, .result = NO_SLOT, .a = old + 1, .b = operand_slot(decoder, at, 2),
                    .c = old);
    }
    LLVMAtomicRMWBinOp update = LLVMGetAtomicRMWBinOp(at);
    if (update == LLVMAtomicRMWBinOpXchg) return given;
    if (update > LLVMAtomicRMWBinOpUMin) return EMIT(decoder, DO_GUESS, .width = width, .result = NO_SLOT);
    Slot updated =
        EMIT(decoder, DO_APPLY, operations[update], width, .result = NO_SLOT, .a = old, .b = given);
    if (update != LLVMAtomicRMWBinOpNand) return updated;
    return EMIT(decoder, DO_APPLY, OP_XOR, width, .result = NO_SLOT, .a = updated,
                .b = decoder_constant(decoder, number(width, UINT64_MAX)));
}

static void decode_atomic(Decoder *decoder, Value at) {
    unsigned width = scalar_width(decoder, operand(at, 1));
    Slot pointer = operand_slot(decoder, at, 0);
    Slot old = decoder_slot(decoder, at);
    decoder->unsupported |= lanes_of(decoder, operand(at, 1))->count != 1;
    if (decoder->unsupported) return;
    emit_probe_of(decoder, at, 0, operand(at, 1), true);
    EMIT(decoder, DO_LOAD, .width = width, .result = old, .a = pointer, .number = width / 8);
    Slot updated = emit_updated(decoder, at, old, width);
    EMIT(decoder, DO_STORE, .width = width, .a = pointer, .b = updated, .number = width / 8);
}

static void decode_address(Decoder *decoder, Value at) {
    Linear step;
    decoder->unsupported |= !linear_of_step(decoder->code->layout, at, &step);
    if (decoder->unsupported) return;
    Slot pointer = operand_slot(decoder, at, 0);
    for (unsigned i = 0; i < step.count; i++) {
        bool is_last = i + 1 == step.count && !step.constant;
        pointer =
            EMIT(decoder, DO_INDEX, .result = is_last ? decoder_slot(decoder, at) : NO_SLOT, .a = pointer,
                 .b = decoder_slot(decoder, step.terms[i].value), .number = step.terms[i].factor);
    }
    if (step.constant || !step.count)
        EMIT(decoder, DO_DISPLACE, .result = decoder_slot(decoder, at), .a = pointer,
             .number = step.constant);
}

/* ---- Rearranging lanes ---- */

static Slot emit_by(Decoder *decoder, Operation operation, Slot a, unsigned width, uint64_t bits) {
    return EMIT(decoder, DO_APPLY, operation, width, .result = NO_SLOT, .a = a,
                .b = decoder_constant(decoder, number(width, bits)));
}

/* Each lane of the result is put together from the parts of the source's that it overlaps. */
static void decode_bit_cast(Decoder *decoder, Value at) {
    Slot result = decoder_slot(decoder, at);
    FOR_EACH (to, *lanes_of(decoder, at)) {
        Slot source = operand_slot(decoder, at, 0);
        Slot joined = NO_SLOT;
        FOR_EACH (from, *lanes_of(decoder, operand(at, 0))) {
            Slot part = source++;
            if (from->offset >= to->offset + to->width || to->offset >= from->offset + from->width) continue;
            if (to->offset > from->offset)
                part = emit_by(decoder, OP_LSHR, part, from->width, to->offset - from->offset);
            part = EMIT(decoder, DO_RESIZE, VIEW_UNSIGNED, to->width, .result = NO_SLOT, .a = part);
            if (from->offset > to->offset)
                part = emit_by(decoder, OP_SHL, part, to->width, from->offset - to->offset);
            if (joined != NO_SLOT)
                part = EMIT(decoder, DO_APPLY, OP_OR, to->width, .result = NO_SLOT, .a = joined, .b = part);
            joined = part;
        }
        emit_moves(decoder, result++, joined, 1);
    }
}

static size_t lanes_before_member(Decoder *decoder, Value at) {
    LLVMTypeRef type = LLVMTypeOf(operand(at, 0));
    size_t lanes = 0;
    for (unsigned depth = 0; depth < LLVMGetNumIndices(at); depth++) {
        LLVMTypeRef outer = type;
        for (unsigned i = 0, index = LLVMGetIndices(at)[depth]; i <= index; i++) {
            type = LLVMGetTypeKind(outer) == LLVMStructTypeKind ? LLVMStructGetTypeAtIndex(outer, i)
                                                                : LLVMGetElementType(outer);
            lanes += i < index ? code_lanes(decoder->code, type)->count : 0;
        }
    }
    return lanes;
}

static void decode_element(Decoder *decoder, Value at) {
    Slot vector = operand_slot(decoder, at, 0);
    Slot result = decoder_slot(decoder, at);
    Value index = operand(at, operand_count(at) - 1);
    unsigned count = LLVMGetVectorSize(LLVMTypeOf(operand(at, 0)));
    decoder->unsupported |= scalar_width(decoder, at) > 64 || !is_scalar(index);
    if (decoder->unsupported) return;
    if (opcode_of(at) == LLVMExtractElement) {
        EMIT(decoder, DO_PICK, .result = result, .a = vector, .b = decoder_slot(decoder, index),
             .number = count);
        return;
    }
    for (unsigned i = 0; i < count; i++) {
        Slot chosen =
            EMIT(decoder, DO_COMPARE, IS_EQUAL, .result = NO_SLOT, .a = decoder_slot(decoder, index),
                 .b = decoder_constant(decoder, number(width_of(index), i)));
        EMIT(decoder, DO_SELECT, .result = result + i, .a = chosen, .b = operand_slot(decoder, at, 1),
             .c = vector + i);
    }
}

static void decode_shuffle(Decoder *decoder, Value at) {
    unsigned count = LLVMGetVectorSize(LLVMTypeOf(operand(at, 0)));
    for (unsigned i = 0; i < LLVMGetNumMaskElements(at); i++) {
        unsigned source = greater(0, LLVMGetMaskValue(at, i));
        emit_moves(decoder, element_slot(decoder, at, i),
                   element_slot(decoder, operand(at, source / count), source % count),
                   code_lanes(decoder->code, scalar_type(at))->count);
    }
}

static void decode_select(Decoder *decoder, Value at) {
    size_t lanes = lanes_of(decoder, at)->count;
    size_t conditions = lanes_of(decoder, operand(at, 0))->count;
    for (size_t i = 0; i < lanes; i++)
        EMIT(decoder, DO_SELECT, .result = decoder_slot(decoder, at) + i,
             .a = operand_slot(decoder, at, 0) + i * conditions / lanes,
             .b = operand_slot(decoder, at, 1) + i, .c = operand_slot(decoder, at, 2) + i);
}

/* ---- Dispatch ---- */

static void decode_arithmetic(Decoder *decoder, Value at) {
    LLVMOpcode opcode = opcode_of(at);
    Operation operation = OP_ADD;
    Order order = {.action = DO_HOST, .variant = opcode};
    if (opcode == LLVMICmp)
        order = (Order){.action = DO_COMPARE, .variant = comparison_of(at), .number = comparison_of(at)};
    else if (opcode == LLVMFCmp)
        order.number = LLVMGetFCmpPredicate(at);
    else if (opcode == LLVMIntToPtr)
        order.action = DO_TO_POINTER;
    else if (opcode == LLVMPtrToInt || opcode == LLVMZExt || opcode == LLVMSExt || opcode == LLVMTrunc)
        order = (Order){.action = DO_RESIZE, .variant = opcode == LLVMSExt ? VIEW_SIGNED : VIEW_UNSIGNED};
    else if (operation_of(at, &operation))
        order = (Order){.action = DO_APPLY, .variant = operation};
    decode_lanewise(decoder, at, order, operand_count(at));
}

void decode_computation(Decoder *decoder, Value at) {
    switch (opcode_of(at)) {
    case LLVMAlloca:
        EMIT(decoder, DO_ALLOCATE, __builtin_ctz(LLVMGetAlignment(at)), .result = decoder_slot(decoder, at),
             .a = operand_slot(decoder, at, 0),
             .number = LLVMABISizeOfType(decoder->code->layout, LLVMGetAllocatedType(at)));
        break;
    case LLVMLoad: decode_transfer(decoder, at, DO_LOAD, 0, at); break;
    case LLVMStore: decode_transfer(decoder, at, DO_STORE, 1, operand(at, 0)); break;
    case LLVMAtomicRMW:
    case LLVMAtomicCmpXchg: decode_atomic(decoder, at); break;
    case LLVMFence: break;
    case LLVMGetElementPtr: decode_address(decoder, at); break;
    case LLVMBitCast: decode_bit_cast(decoder, at); break;
    case LLVMSelect: decode_select(decoder, at); break;
    case LLVMFreeze:
        if (LLVMIsUndef(operand(at, 0)))
            decode_guess(decoder, at);
        else
            decode_copy(decoder, at, operand(at, 0));
        break;
    case LLVMExtractValue:
        emit_moves(decoder, decoder_slot(decoder, at),
                   operand_slot(decoder, at, 0) + lanes_before_member(decoder, at),
                   lanes_of(decoder, at)->count);
        break;
    case LLVMInsertValue:
        decode_copy(decoder, at, operand(at, 0));
        emit_moves(decoder, decoder_slot(decoder, at) + lanes_before_member(decoder, at),
                   operand_slot(decoder, at, 1), lanes_of(decoder, operand(at, 1))->count);
        break;
    case LLVMExtractElement:
    case LLVMInsertElement: decode_element(decoder, at); break;
    case LLVMShuffleVector: decode_shuffle(decoder, at); break;
    default:
        if (LLVMIsABinaryOperator(at) || LLVMIsAUnaryOperator(at) || LLVMIsACmpInst(at) ||
            (LLVMIsACastInst(at) && opcode_of(at) != LLVMAddrSpaceCast))
            decode_arithmetic(decoder, at);
        else
            decoder->unsupported = true;
    }
}
