/* instrument/checks/member_checks.c: compares offsets with the sizes of array members. An access that leaves
 * its whole object is left to that object's check, so the runtime is told of both. */
#include "instrument/checks/member_checks.h"

#include "instrument/checks/checks.h"
#include "instrument/early/members.h"

static Value emit_leaves_member(Emitter *emitter, const Marker *marker, const Linear *offset) {
    uint64_t last = 0;
    bool has_last = marker_last_offset(marker, &last);
    const Term *index = offset->terms;
    if (has_last && marker->kind == MARKER_MEMBER && offset->count == 1 && index->factor > 0 &&
        (uint64_t)offset->constant <= last && offset->constant < index->factor)
        return emit_compare(emitter, LLVMIntUGT, emit_word(emitter, index->value),
                            word(emitter, (last - offset->constant) / index->factor));
    Value start = emit_linear(emitter, offset);
    if (has_last) return emit_compare(emitter, LLVMIntUGT, start, word(emitter, last));
    Value limit = word(emitter, marker->limit);
    return emit_operation(
        emitter, LLVMOr, emit_compare(emitter, LLVMIntUGT, start, limit),
        emit_compare(emitter, LLVMIntUGT, marker->size, emit_operation(emitter, LLVMSub, limit, start)));
}

static void emit_member_check(Lookups *lookups, const Marker *marker, Value call) {
    Emitter *emitter = lookups->emitter;
    const Procedure *procedure = lookups->procedure;
    Value root = address_of_root(lookups, marker->pointer);
    KnownObject whole = known_object(emitter->layout, root_of(&procedure->roots, marker->pointer));
    bool known = whole.kind != OBJECT_HEAP && object_is_alive(procedure, &whole, call);
    Linear offset = marker_offset(emitter, marker);
    emit_before(emitter, call);
    if (!emit_doubt(emitter, emit_leaves_member(emitter, marker, &offset))) return;
    emit_ask(emitter, MSAFE_ASK_MEMBER,
             VALUES(root, known ? emit_object_size(emitter, &whole) : word(emitter, 0), marker->base,
                    word(emitter, marker->limit), marker->label, emit_linear(emitter, &offset), marker->size,
                    word(emitter, marker->use)));
}

void emit_member_checks(Lookups *lookups) {
    Emitter *emitter = lookups->emitter;
    ValueList markers = markers_of(&lookups->procedure->arena, lookups->procedure->flow.function);
    FOR_EACH (call, markers) {
        Marker marker = marker_read(emitter, *call);
        if (marker.kind != MARKER_OPERAND && flow_place(&lookups->procedure->flow, *call) &&
            !marker_plainly_fits(emitter, &marker))
            emit_member_check(lookups, &marker, *call);
    }
}

bool call_has_member_argument(Value call) {
    for (unsigned i = 0; i < LLVMGetNumArgOperands(call); i++)
        if (call_attribute(call, i + 1, MEMBER_ATTRIBUTE)) return true;
    return false;
}

/* A call that only reads may have sunk into a later block. */
static Value previous_on_every_path(Value instruction) {
    Value previous = LLVMGetPreviousInstruction(instruction);
    if (previous) return previous;
    LLVMUseRef edge = LLVMGetFirstUse(LLVMBasicBlockAsValue(LLVMGetInstructionParent(instruction)));
    return edge && !LLVMGetNextUse(edge) ? LLVMIsAInstruction(LLVMGetUser(edge)) : NULL;
}

bool member_of_argument(const Emitter *emitter, Value call, unsigned position, Marker *member) {
    if (!call_attribute(call, position + 1, MEMBER_ATTRIBUTE)) return false;
    for (Value at = call; at; at = previous_on_every_path(at)) {
        if (!is_marker(at)) continue;
        *member = marker_read(emitter, at);
        if (member->kind == MARKER_OPERAND && member->pointer == operand(call, position)) return true;
    }
    return false;
}

void remove_markers(Emitter *emitter, Value function) {
    ValueList markers = markers_of(&emitter->arena, function);
    FOR_EACH (call, markers) LLVMInstructionEraseFromParent(*call);
}
