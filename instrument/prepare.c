/* instrument/prepare.c: rewrites that change nothing for a program that works, and that make the IR mean
 * exactly what the analyses take it to mean. */
#include "instrument/prepare.h"

#include "instrument/bridge.h"
#include "static/access.h"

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

/* Returns a twin of the slot, which has taken over its loads. */
static Value add_twin(Emitter *emitter, Value function, Value slot) {
    Value twin = emit_alloca(emitter, function, emitter->ptr, sizeof(void *));
    ValueList users = {0};
    FOR_USES (use, slot) APPEND(&emitter->arena, users, LLVMGetUser(use));
    FOR_EACH (user, users) {
        if (opcode_of(*user) == LLVMLoad) LLVMSetOperand(*user, 0, twin);
        if (opcode_of(*user) != LLVMStore) continue;
        emit_before(emitter, *user);
        LLVMBuildStore(emitter->builder, operand(*user, 0), twin);
        add_metadata(*user, UNREAD_STORE_METADATA);
    }
    return twin;
}

/* Unoptimized code passes every pointer through a stack slot, which would hide its root. The loads are
 * forwarded, and the stores stay for the debugger. After a longjmp only the slots would be right. */
static void forward_pointer_variables(Emitter *emitter, Value function) {
    ValueList slots = {0};
    FOR_BLOCKS (block, function)
        FOR_INSTRUCTIONS (instruction, block) {
            if (call_returns_twice(instruction)) return;
            if (LLVMIsAAllocaInst(instruction) && block == LLVMGetEntryBasicBlock(function) &&
                LLVMGetAllocatedType(instruction) == emitter->ptr && bridge_is_promotable(instruction))
                APPEND(&emitter->arena, slots, instruction);
        }
    FOR_EACH (slot, slots) *slot = add_twin(emitter, function, *slot);
    if (slots.count) bridge_promote(slots.items, slots.count);
}

/* The provers reason in machine arithmetic, so the code generator and the link-time optimizer must too. A
 * disjoint "or" is a sum only by its flag. */
static void drop_assumptions(Emitter *emitter, Value instruction) {
    if (opcode_of(instruction) == LLVMOr && LLVMGetIsDisjoint(instruction) && width_of(instruction) >= 8) {
        emit_before(emitter, instruction);
        LLVMReplaceAllUsesWith(instruction, LLVMBuildAdd(emitter->builder, operand(instruction, 0),
                                                         operand(instruction, 1), ""));
    } else if (!calls(instruction, "llvm.assume")) {
        bridge_drop_assumptions(instruction);
        return;
    }
    LLVMInstructionEraseFromParent(instruction);
}

void prepare_function(Emitter *emitter, Value function) {
    bridge_simplify_flow(function);
    gather_static_allocas(function);
    if (function_attribute(function, FUNCTION_INDEX, "optnone")) forward_pointer_variables(emitter, function);
    ValueList instructions = instructions_of(&emitter->arena, function);
    FOR_EACH (instruction, instructions) probe_lanes(emitter, *instruction);
    FOR_EACH (instruction, instructions) drop_assumptions(emitter, *instruction);
}
