/* instrument/prepare/lanes.c: spells out as scalar probes what vector instructions do to memory, so that
 * nothing else needs to know of masks or vectors of pointers. A lane that is masked off gets a probe of size
 * zero. */
#include "instrument/prepare/prepare.h"
#include "static/access.h"
#include "static/bridge.h"

typedef enum {
    LANES_IN_PLACE, /* lane i is at pointer[i] */
    LANES_PACKED,   /* the active lanes are side by side */
    LANES_POINTERS, /* each has its own pointer */
    LANES_INDEXED,  /* pointer + index[i] * scale, as x86 does it */
    LANES_WHOLE,    /* no mask */
} LaneLayout;

enum { RESULT = -1 };

/* The numbers are operand positions. */
static const struct Intrinsic {
    const char *prefix;
    LaneLayout layout;
    MsafeUse use;
    int data, pointer, mask, index, scale;
} intrinsics[] = {
    {"llvm.masked.load", LANES_IN_PLACE, MSAFE_READ, RESULT, 0, BRIDGE_MASK_DISTANCE, 0, 0},
    {"llvm.masked.store", LANES_IN_PLACE, MSAFE_WRITE, 0, 1, 1 + BRIDGE_MASK_DISTANCE, 0, 0},
    {"llvm.masked.expandload", LANES_PACKED, MSAFE_READ, RESULT, 0, 1, 0, 0},
    {"llvm.masked.compressstore", LANES_PACKED, MSAFE_WRITE, 0, 1, 2, 0, 0},
    {"llvm.masked.gather", LANES_POINTERS, MSAFE_READ, RESULT, 0, BRIDGE_MASK_DISTANCE, 0, 0},
    {"llvm.masked.scatter", LANES_POINTERS, MSAFE_WRITE, 0, 1, 1 + BRIDGE_MASK_DISTANCE, 0, 0},
    {"llvm.x86.avx.maskload", LANES_IN_PLACE, MSAFE_READ, RESULT, 0, 1, 0, 0},
    {"llvm.x86.avx2.maskload", LANES_IN_PLACE, MSAFE_READ, RESULT, 0, 1, 0, 0},
    {"llvm.x86.avx.maskstore", LANES_IN_PLACE, MSAFE_WRITE, 2, 0, 1, 0, 0},
    {"llvm.x86.avx2.maskstore", LANES_IN_PLACE, MSAFE_WRITE, 2, 0, 1, 0, 0},
    {"llvm.x86.sse2.maskmov.dqu", LANES_IN_PLACE, MSAFE_WRITE, 0, 2, 1, 0, 0},
    {"llvm.x86.avx2.gather", LANES_INDEXED, MSAFE_READ, RESULT, 1, 3, 2, 4},
    {"llvm.x86.avx512.mask.gather", LANES_INDEXED, MSAFE_READ, RESULT, 1, 3, 2, 4},
    {"llvm.x86.avx512.mask.scatter", LANES_INDEXED, MSAFE_WRITE, 3, 0, 1, 2, 4},
    {"llvm.x86.sse3.ldu.dq", LANES_WHOLE, MSAFE_READ, RESULT, 0, 0, 0, 0},
    {"llvm.x86.avx.ldu.dq", LANES_WHOLE, MSAFE_READ, RESULT, 0, 0, 0, 0},
};

static unsigned lane_count(Value vector) {
    return LLVMGetTypeKind(LLVMTypeOf(vector)) == LLVMVectorTypeKind ? LLVMGetVectorSize(LLVMTypeOf(vector))
                                                                     : 0;
}

static Value extract(Emitter *emitter, Value vector, unsigned lane) {
    return LLVMBuildExtractElement(emitter->builder, vector, word(emitter, lane), "");
}

/* One lane of a vector of pointers, as scalar arithmetic from its root. */
static Value lane_pointer(Emitter *emitter, Value pointers, unsigned lane) {
    int64_t position = 0;
    if (!lane_count(pointers)) return pointers;
    switch (opcode_of(pointers)) {
    case LLVMGetElementPtr: {
        Value base = lane_pointer(emitter, operand(pointers, 0), lane);
        if (!is_pointer(base)) break;
        Value address = emit_word(emitter, extract(emitter, pointers, lane));
        return emit_offset(emitter, base,
                           emit_operation(emitter, LLVMSub, address, emit_word(emitter, base)));
    }
    case LLVMInsertElement:
        if (!constant_integer(operand(pointers, 2), &position)) break;
        return position == lane ? operand(pointers, 1) : lane_pointer(emitter, operand(pointers, 0), lane);
    case LLVMShuffleVector: {
        int source = LLVMIsAInstruction(pointers) ? LLVMGetMaskValue(pointers, lane) : -1;
        unsigned count = lane_count(operand(pointers, 0));
        if (source >= 0 && count)
            return lane_pointer(emitter, operand(pointers, source / count), source % count);
        break;
    }
    default: break;
    }
    return extract(emitter, pointers, lane);
}

/* One bit for each lane, in an i64. The x86 masks are vectors whose sign bits count. */
static Value mask_bits(Emitter *emitter, Value mask) {
    LLVMTypeRef element = LLVMGetElementType(LLVMTypeOf(mask));
    if (element != emitter->i1) {
        LLVMTypeRef integer =
            LLVMIntTypeInContext(emitter->context, LLVMSizeOfTypeInBits(emitter->layout, element));
        Value integers =
            LLVMBuildBitCast(emitter->builder, mask, LLVMVectorType(integer, lane_count(mask)), "");
        mask = emit_compare(emitter, LLVMIntSLT, integers, LLVMConstNull(LLVMTypeOf(integers)));
    }
    LLVMTypeRef bits = LLVMIntTypeInContext(emitter->context, lane_count(mask));
    return emit_word(emitter, LLVMBuildBitCast(emitter->builder, mask, bits, ""));
}

/* The bytes from the first active lane to the last lie in an object exactly if the active lanes do. */
static void probe_in_place(Emitter *emitter, Value pointer, Value bits, uint64_t lane_size, MsafeUse use) {
    Value zero_is_defined = LLVMConstNull(emitter->i1);
    Value below = emit_call(emitter, emitter->i64, "llvm.cttz.i64", VALUES(bits, zero_is_defined));
    Value above = emit_call(emitter, emitter->i64, "llvm.ctlz.i64", VALUES(bits, zero_is_defined));
    Value end = emit_operation(emitter, LLVMSub, word(emitter, 64), above);
    below = emit_with_constant(emitter, LLVMAnd, below, 63); /* an empty mask spans lanes 0 to 0 */
    emit_probe(emitter, emit_offset(emitter, pointer, emit_with_constant(emitter, LLVMMul, below, lane_size)),
               emit_with_constant(emitter, LLVMMul, emit_operation(emitter, LLVMSub, end, below), lane_size),
               use);
}

static void probe_each(Emitter *emitter, Value call, const struct Intrinsic *intrinsic, unsigned count,
                       Value bits, uint64_t lane_size) {
    Value pointer = operand(call, intrinsic->pointer);
    bool indexed = intrinsic->layout == LANES_INDEXED;
    for (unsigned lane = 0; lane < count && (!indexed || lane < lane_count(operand(call, intrinsic->index)));
         lane++) {
        Value active =
            emit_with_constant(emitter, LLVMAnd, emit_with_constant(emitter, LLVMLShr, bits, lane), 1);
        Value address = lane_pointer(emitter, pointer, lane);
        if (indexed) {
            Value index = extract(emitter, operand(call, intrinsic->index), lane);
            index = LLVMBuildIntCast2(emitter->builder, index, emitter->i64, true, "");
            Value scale = emit_word(emitter, operand(call, intrinsic->scale));
            address = emit_offset(emitter, pointer, emit_operation(emitter, LLVMMul, index, scale));
        }
        emit_probe(emitter, address, emit_with_constant(emitter, LLVMMul, active, lane_size), intrinsic->use);
    }
}

static void probe_intrinsic(Emitter *emitter, Value call, const struct Intrinsic *intrinsic) {
    Value data = intrinsic->data == RESULT ? call : operand(call, intrinsic->data);
    unsigned count = lane_count(data);
    if (!count || count > 64) return;
    uint64_t lane_size = LLVMStoreSizeOfType(emitter->layout, LLVMGetElementType(LLVMTypeOf(data)));
    Value pointer = operand(call, intrinsic->pointer);
    emit_before(emitter, call);
    if (intrinsic->layout == LANES_WHOLE) {
        emit_probe(emitter, pointer, word(emitter, count * lane_size), intrinsic->use);
        return;
    }
    Value bits = mask_bits(emitter, operand(call, intrinsic->mask));
    if (intrinsic->layout == LANES_IN_PLACE) {
        probe_in_place(emitter, pointer, bits, lane_size, intrinsic->use);
    } else if (intrinsic->layout == LANES_PACKED) {
        Value active = emit_call(emitter, emitter->i64, "llvm.ctpop.i64", VALUES(bits));
        emit_probe(emitter, pointer, emit_with_constant(emitter, LLVMMul, active, lane_size), intrinsic->use);
    } else {
        probe_each(emitter, call, intrinsic, count, bits, lane_size);
    }
}

/* The lanes of a vector getelementptr escape when anything but address arithmetic or an access takes it. */
static void probe_vector_uses(Emitter *emitter, Value gep) {
    ValueList extractions = {0};
    bool escapes = false;
    FOR_USES (use, gep) {
        Value user = LLVMGetUser(use);
        if (opcode_of(user) == LLVMExtractElement && LLVMIsAConstantInt(operand(user, 1)))
            APPEND(&emitter->arena, extractions, user);
        else
            escapes |= opcode_of(user) != LLVMGetElementPtr && opcode_of(user) != LLVMICmp &&
                       !calls(user, "llvm.masked.gather") &&
                       !(calls(user, "llvm.masked.scatter") && operand(user, 0) != gep);
    }
    emit_before(emitter, LLVMGetNextInstruction(gep));
    FOR_EACH (extraction, extractions)
        if (LLVMConstIntGetZExtValue(operand(*extraction, 1)) < lane_count(gep))
            LLVMReplaceAllUsesWith(
                *extraction, lane_pointer(emitter, gep, LLVMConstIntGetZExtValue(operand(*extraction, 1))));
    for (unsigned lane = 0; escapes && lane < lane_count(gep); lane++)
        emit_probe(emitter, lane_pointer(emitter, gep, lane), word(emitter, 0), MSAFE_ESCAPE);
}

void probe_lanes(Emitter *emitter, Value instruction) {
    if (opcode_of(instruction) == LLVMGetElementPtr && lane_count(instruction))
        probe_vector_uses(emitter, instruction);
    if (!calls(instruction, "llvm.") || has_metadata(instruction, "nosanitize")) return;
    for (size_t i = 0; i < sizeof intrinsics / sizeof *intrinsics; i++)
        if (calls(instruction, intrinsics[i].prefix)) probe_intrinsic(emitter, instruction, &intrinsics[i]);
}
