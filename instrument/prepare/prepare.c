/* instrument/prepare/prepare.c: rewrites that change nothing for a program that works, and that make the IR
 * mean exactly what the analyses take it to mean. */
#include "instrument/prepare/prepare.h"

#include "instrument/bridge/bridge.h"
#include "instrument/early/settle.h"
#include "instrument/emit/marker.h"
#include "static/access.h"

/* C does not evaluate the operands of __builtin_assume, __builtin_constant_p and __builtin_object_size, but
 * clang emits their loads. And an object's size must be told before the object is padded or moved. */
static void resolve_hints(Emitter *emitter, Value function) {
    ValueList hints = {0};
    FOR_BLOCKS (block, function)
        FOR_INSTRUCTIONS (at, block)
            if (is_hint(at)) APPEND(&emitter->arena, hints, at);
    if (hints.count) bridge_resolve_hints(function, hints.items, hints.count);
}

/* An alloca after the first branch that we add would become a dynamic one. */
static void gather_static_allocas(Value function) {
    Value first_other = NULL;
    for (Value at = LLVMGetFirstInstruction(LLVMGetEntryBasicBlock(function)), next; at; at = next) {
        next = LLVMGetNextInstruction(at);
        bool is_static = LLVMIsAAllocaInst(at) && LLVMIsAConstantInt(operand(at, 0));
        if (is_static && first_other) bridge_move_before(at, first_other);
        if (!is_static && !first_other) first_other = at;
    }
}

/* The provers reason in machine arithmetic, so the code generator and the link-time optimizer must too. A
 * disjoint "or" is a sum only by its flag. */
static void drop_assumptions(Emitter *emitter, Value instruction) {
    if (opcode_of(instruction) == LLVMOr && LLVMGetIsDisjoint(instruction) && width_of(instruction) >= 8) {
        emit_before(emitter, instruction);
        LLVMReplaceAllUsesWith(instruction, LLVMBuildAdd(emitter->builder, operand(instruction, 0),
                                                         operand(instruction, 1), ""));
        LLVMInstructionEraseFromParent(instruction);
    } else {
        bridge_drop_assumptions(instruction);
    }
}

/* An integer that is cast to a pointer belongs to the object at its address. But if it is a pointer's address
 * plus an offset, as in some container_of macros, the program may mean it as a stray of that pointer. */
static void probe_integer_arithmetic(Emitter *emitter, Value cast) {
    if (opcode_of(cast) != LLVMIntToPtr || !is_pointer(cast) || width_of(operand(cast, 0)) != 64) return;
    Linear address = linear_of(emitter->layout, operand(cast, 0));
    const Term *pointer = NULL;
    FOR_TERMS (term, address) {
        if (!is_pointer(term->value)) continue;
        if (pointer || term->factor != 1) return;
        pointer = term;
    }
    if (!pointer || (address.count == 1 && !address.constant)) return;
    Value origin = pointer->value;
    linear_add_term(&address, origin, -1);
    emit_before(emitter, cast);
    emit_probe(emitter, emit_offset(emitter, origin, emit_linear(emitter, &address)), word(emitter, 0),
               MSAFE_ESCAPE);
}

/* Replaces the markers of deleted accesses by probes, and leaves only those of members. */
static void lower_object_markers(Emitter *emitter, Value function) {
    bool checked = is_checked(function);
    ValueList markers = markers_of(&emitter->arena, function);
    FOR_EACH (call, markers) {
        Marker marker = marker_read(emitter, *call);
        if (checked && marker.label) continue;
        if (checked && marker.kind == MARKER_OBJECT && !access_survives(emitter, *call)) {
            emit_before(emitter, *call);
            emit_probe(emitter, marker.pointer, marker.size, marker.use);
        }
        LLVMInstructionEraseFromParent(*call);
    }
}

void prepare_function(Emitter *emitter, Value function) {
    lower_object_markers(emitter, function);
    resolve_hints(emitter, function);
    bridge_simplify_flow(function);
    gather_static_allocas(function);
    ValueList instructions = instructions_of(&emitter->arena, function);
    FOR_EACH (instruction, instructions) {
        probe_lanes(emitter, *instruction);
        probe_integer_arithmetic(emitter, *instruction);
    }
    FOR_EACH (instruction, instructions) drop_assumptions(emitter, *instruction);
}
