/* instrument/prepare/untangle.c: clang makes paths meet in two ways that the source does not. Jumps out of a
 * scope share the code that ends it, and then part by a number that each has stored. And the condition of a
 * loop is computed as a value, even if it is made of && and ||. */
#include "instrument/prepare/untangle.h"

#include "instrument/bridge/bridge.h"
#include "static/bridge.h"

#define DESTINATION_SLOT "cleanup.dest.slot"
#define STACK_SLOT "saved_stack"

static bool is_slot(Value pointer, const char *name) {
    return LLVMIsAAllocaInst(pointer) && starts_with(name_of(pointer), name);
}

static bool loads_slot(Value value, const char *name) {
    return LLVMIsALoadInst(value) && is_slot(operand(value, 0), name);
}

static bool has_phis(LLVMBasicBlockRef block) {
    return LLVMIsAPHINode(LLVMGetFirstInstruction(block)) != NULL;
}

/* ---- Scopes ---- */

static LLVMBasicBlockRef case_for(Value choice, Value number) {
    for (unsigned i = 1; i < LLVMGetNumSuccessors(choice); i++)
        if (bridge_case_value(choice, i) == number) return LLVMGetSuccessor(choice, i);
    return LLVMGetSwitchDefaultDest(choice);
}

static bool ends_scope(Value value) {
    return calls(value, "llvm.lifetime.end") ||
           (calls(value, "llvm.stackrestore") && loads_slot(operand(value, 0), STACK_SLOT));
}

static Value emit_copy(Emitter *emitter, Value instruction) {
    Value copy = LLVMInstructionClone(instruction);
    if (calls(copy, "llvm.stackrestore")) LLVMSetOperand(copy, 0, emit_copy(emitter, operand(copy, 0)));
    emit_as(emitter, instruction);
    LLVMInsertIntoBuilder(emitter->builder, copy);
    return copy;
}

/* Gives the jump after a store of its destination its own copy of the scopes' ends, as far as the last choice
 * that reads the number. */
static void leave_scopes(Emitter *emitter, Value store) {
    enum { FURTHEST = 512 };
    Value jump = LLVMGetNextInstruction(store);
    while (ends_scope(jump) || loads_slot(jump, STACK_SLOT)) jump = LLVMGetNextInstruction(jump);
    if (!is_one_way_branch(jump) || !LLVMIsAConstantInt(operand(store, 0))) return;
    ValueList ends = {0};
    Value at = LLVMGetFirstInstruction(LLVMGetSuccessor(jump, 0));
    for (int distance = 0; distance < FURTHEST; distance++) {
        if (is_one_way_branch(at)) {
            at = LLVMGetFirstInstruction(LLVMGetSuccessor(at, 0));
        } else if (LLVMIsASwitchInst(at) && loads_slot(operand(at, 0), DESTINATION_SLOT)) {
            LLVMBasicBlockRef target = case_for(at, operand(store, 0));
            if (has_phis(target)) return;
            emit_before(emitter, jump);
            FOR_EACH (end, ends) emit_copy(emitter, *end);
            ends.count = 0;
            LLVMSetSuccessor(jump, 0, target);
            at = LLVMGetFirstInstruction(target);
        } else if (ends_scope(at)) {
            APPEND(&emitter->arena, ends, at);
            at = LLVMGetNextInstruction(at);
        } else if (loads_slot(at, DESTINATION_SLOT) || loads_slot(at, STACK_SLOT)) {
            at = LLVMGetNextInstruction(at);
        } else {
            return;
        }
    }
}

/* ---- Conditions ---- */

/* Whether a block does nothing but branch on its phi, and each way into it could decide that by itself. */
static bool only_passes_condition(LLVMBasicBlockRef block) {
    Value phi = LLVMGetFirstInstruction(block);
    Value branch = LLVMGetBasicBlockTerminator(block);
    if (!LLVMIsAPHINode(phi) || LLVMGetNextInstruction(phi) != branch || !is_two_way_branch(branch) ||
        LLVMGetCondition(branch) != phi || LLVMGetNextUse(LLVMGetFirstUse(phi)) ||
        has_phis(LLVMGetSuccessor(branch, 0)) || has_phis(LLVMGetSuccessor(branch, 1)))
        return false;
    for (unsigned i = 0; i < LLVMCountIncoming(phi); i++) {
        Value last = LLVMGetBasicBlockTerminator(LLVMGetIncomingBlock(phi, i));
        if (!is_one_way_branch(last) &&
            !(LLVMIsABranchInst(last) && LLVMIsAConstantInt(LLVMGetIncomingValue(phi, i))))
            return false;
    }
    return true;
}

static void bypass(Emitter *emitter, LLVMBasicBlockRef block) {
    Value phi = LLVMGetFirstInstruction(block);
    Value branch = LLVMGetBasicBlockTerminator(block);
    for (unsigned i = 0; i < LLVMCountIncoming(phi); i++) {
        Value last = LLVMGetBasicBlockTerminator(LLVMGetIncomingBlock(phi, i));
        Value condition = LLVMGetIncomingValue(phi, i);
        if (LLVMIsAConstantInt(condition)) {
            for (unsigned way = 0; way < LLVMGetNumSuccessors(last); way++)
                if (LLVMGetSuccessor(last, way) == block)
                    LLVMSetSuccessor(last, way, LLVMGetSuccessor(branch, LLVMIsNull(condition) ? 1 : 0));
        } else {
            emit_before(emitter, last);
            LLVMSetOperand(emit_copy(emitter, branch), 0, condition);
            LLVMInstructionEraseFromParent(last);
        }
    }
    LLVMDeleteBasicBlock(block);
}

/* An inner condition comes before the one that it is part of, so the blocks are taken from the end. */
void untangle_jumps(Emitter *emitter, Value function) {
    ValueList instructions = instructions_of(&emitter->arena, function);
    FOR_EACH (at, instructions)
        if (LLVMIsAStoreInst(*at) && is_slot(operand(*at, 1), DESTINATION_SLOT)) leave_scopes(emitter, *at);
    for (LLVMBasicBlockRef block = LLVMGetLastBasicBlock(function), previous; block; block = previous) {
        previous = LLVMGetPreviousBasicBlock(block);
        if (only_passes_condition(block)) bypass(emitter, block);
    }
    bridge_simplify_flow(function);
}
