/* instrument/early/settle.c: drops and hoists markers, so that correct code is optimized as if it had none.
 * Invariant: a hoisted marker fails only if the loop was sure to reach an access that fails. */
#include "instrument/early/settle.h"

#include "instrument/bridge/bridge.h"
#include "instrument/early/keep.h"
#include "static/access.h"
#include "static/object.h"

/* Branches often bound an index where scalar evolution cannot bound its multiple. */
static bool index_fits(const Linear *offset, Evolution *evolution, Value at, uint64_t last) {
    __int128 least = offset->constant;
    __int128 most = offset->constant;
    FOR_TERMS (term, *offset) {
        if (is_pointer(term->value) || term->factor != (int32_t)term->factor) return false;
        Span span = evolution_span(evolution, term->value, at);
        least += (__int128)term->factor * (term->factor > 0 ? span.least : span.most);
        most += (__int128)term->factor * (term->factor > 0 ? span.most : span.least);
    }
    return least >= 0 && most <= last;
}

static bool always_fits(const Emitter *emitter, Evolution *evolution, Marker marker, Value at) {
    if (!evolution || marker.limit == NO_LIMIT) return marker_plainly_fits(emitter, &marker);
    if (!LLVMIsAConstantInt(marker.size)) {
        Span size = evolution_span(evolution, marker.size, at);
        marker.size = word(emitter, size.least < 0 ? UINT64_MAX : (uint64_t)size.most);
    }
    uint64_t last = 0;
    if (!marker_last_offset(&marker, &last)) return false;
    Linear offset = marker_offset(emitter, &marker);
    return index_fits(&offset, evolution, at, last) ||
           (offset.count && evolution_greatest_distance(evolution, marker.base, marker.pointer, at) <= last);
}

static bool size_covers(Value size, Value other) {
    return size == other || (LLVMIsAConstantInt(size) && LLVMIsAConstantInt(other) &&
                             LLVMConstIntGetZExtValue(size) >= LLVMConstIntGetZExtValue(other));
}

/* A member's bounds do not change, so an earlier test of the same bytes is as good. */
static bool is_repeated(const Emitter *emitter, Evolution *evolution, const Marker *marker, Value call) {
    if (!evolution || LLVMIsAConstant(marker->pointer)) return false;
    FOR_USES (use, marker->pointer) {
        Value other = LLVMGetUser(use);
        if (other == call || !is_marker(other)) continue;
        Marker earlier = marker_read(emitter, other);
        if (earlier.kind == marker->kind && earlier.pointer == marker->pointer &&
            earlier.base == marker->base && earlier.limit == marker->limit &&
            size_covers(earlier.size, marker->size) && evolution_dominates(evolution, other, call))
            return true;
    }
    return false;
}

bool drop_safe_markers(Emitter *emitter, Value function, Evolution *evolution) {
    ValueList markers = markers_of(&emitter->arena, function);
    Map scopes = {0};
    bool freed_local = false;
    FOR_EACH (call, markers) {
        Marker marker = marker_read(emitter, *call);
        if (marker.kind == MARKER_HOLD || marker.kind == MARKER_OPERAND) continue;
        bool safe = marker.kind == MARKER_OBJECT ? always_fits(emitter, evolution, marker, *call) &&
                                                       is_in_live_variable(emitter, &scopes, &marker, *call)
                                                 : is_repeated(emitter, evolution, &marker, *call) ||
                                                       always_fits(emitter, evolution, marker, *call);
        if (!safe) continue;
        Value origin = origin_of(marker.pointer, NULL, NULL);
        freed_local |= origin && LLVMIsAAllocaInst(origin);
        LLVMInstructionEraseFromParent(*call);
    }
    return freed_local;
}

static bool makes_access(Emitter *emitter, Value instruction, const Marker *marker) {
    AccessList accesses = {0};
    accesses_append(&emitter->arena, emitter->layout, instruction, &accesses);
    FOR_EACH (access, accesses)
        if (access->pointer == marker->pointer && !access->wrapped &&
            size_covers(access->count ? access->count : word(emitter, access->unit), marker->size))
            return true;
    return false;
}

bool access_survives(Emitter *emitter, Value call) {
    enum { FURTHEST = 32 };
    Marker marker = marker_read(emitter, call);
    Value next = LLVMGetNextInstruction(call);
    for (int distance = 0; next && distance < FURTHEST; distance++, next = LLVMGetNextInstruction(next)) {
        if (makes_access(emitter, next, &marker)) return true;
        if (is_call(next) && !is_marker(next)) break;
    }
    return false;
}

/* No object dies in a plain loop, so there any access of the same bytes will do. */
static bool access_survives_in_loop(Emitter *emitter, Evolution *evolution, const Marker *marker,
                                    Value call) {
    FOR_USES (use, marker->pointer)
        if (LLVMIsAInstruction(LLVMGetUser(use)) &&
            evolution_share_plain_loop(evolution, LLVMGetUser(use), call) &&
            makes_access(emitter, LLVMGetUser(use), marker))
            return true;
    return false;
}

/* How many steps lead to the first access that does not fit, or else to the last. */
static Value emit_steps_to_test(Emitter *emitter, const Marker *first, const Stride *stride) {
    uint64_t last = 0;
    if (!marker_last_offset(first, &last)) return stride->steps;
    Linear offset = marker_offset(emitter, first);
    Value room = emit_linear(emitter, &offset);
    if (stride->bytes > 0) room = emit_operation(emitter, LLVMSub, word(emitter, last), room);
    Value fitting = emit_with_constant(
        emitter, LLVMUDiv, room, stride->bytes > 0 ? (uint64_t)stride->bytes : -(uint64_t)stride->bytes);
    return emit_select(emitter, emit_compare(emitter, LLVMIntULT, fitting, stride->steps),
                       emit_with_constant(emitter, LLVMAdd, fitting, 1), stride->steps);
}

/* The optimizer may have put a block operation in the place of the loop's accesses. Their markers go first,
 * so that the report is of the first byte to go wrong. */
static void delay_block_operation(Value entry) {
    Value last = LLVMGetPreviousInstruction(entry);
    while (last && (is_marker(last) || only_computes(last))) last = LLVMGetPreviousInstruction(last);
    if (last && LLVMIsAMemIntrinsic(last)) bridge_move_before(last, entry);
}

static bool hoist(Emitter *emitter, Evolution *evolution, Marker marker, Value call) {
    Stride stride;
    if (!marker.base || !LLVMIsAConstantInt(marker.size) ||
        !evolution_stride(evolution, marker.base, marker.pointer, call, &stride))
        return false;
    emit_before(emitter, stride.entry);
    emit_as(emitter, call);
    marker.pointer = stride.first;
    emit_marker_call(emitter, &marker);
    if (!stride.bytes) return true;
    Value steps = emit_steps_to_test(emitter, &marker, &stride);
    marker.pointer =
        emit_offset(emitter, stride.first, emit_with_constant(emitter, LLVMMul, steps, stride.bytes));
    emit_marker_call(emitter, &marker);
    delay_block_operation(stride.entry);
    return true;
}

bool clear_markers(Emitter *emitter, Value function, Evolution *evolution) {
    ValueList markers = markers_of(&emitter->arena, function);
    Map held = {0};
    bool cleared = false;
    unsigned kept = metadata_kind(function, KEPT_METADATA);
    FOR_EACH (call, markers) {
        Marker marker = marker_read(emitter, *call);
        if (marker.kind == MARKER_HOLD || marker.kind == MARKER_OPERAND) continue;
        bool in_loop = evolution_share_plain_loop(evolution, *call, *call);
        bool survives =
            marker.kind == MARKER_OBJECT &&
            (access_survives(emitter, *call) || access_survives_in_loop(emitter, evolution, &marker, *call));
        if (!survives && !(in_loop && hoist(emitter, evolution, marker, *call))) continue;
        if (survives && marker.base && LLVMIsAAllocaInst(marker.base) && !map_get(&held, marker.base)) {
            map_put(&emitter->arena, &held, marker.base, marker.base);
            hold_value(emitter, marker.base, false);
        }
        LLVMInstructionEraseFromParent(*call);
        cleared |= in_loop;
    }
    FOR_BLOCKS (block, function) /* the linker's optimizer may yet delete them */
        FOR_INSTRUCTIONS (at, block)
            if (LLVMHasMetadata(at)) LLVMSetMetadata(at, kept, NULL);
    return cleared;
}
