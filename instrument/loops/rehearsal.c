/* instrument/loops/rehearsal.c: copies the part of a loop that counts its rounds and computes its addresses.
 * Invariant: a rehearsal meets the same faults in the same order as the loop would, and changes no memory. */
#include "instrument/loops/rehearsal.h"

#include "instrument/bridge/bridge.h"
#include "instrument/emit/access.h"
#include "static/induction.h"

static bool is_quiet(Value instruction) {
    int64_t divisor = 0;
    switch (opcode_of(instruction)) {
    case LLVMLoad:
    case LLVMStore:
        return !LLVMGetVolatile(instruction) && LLVMGetOrdering(instruction) == LLVMAtomicOrderingNotAtomic;
    case LLVMCall: return call_attribute(instruction, FUNCTION_INDEX, "speculatable");
    case LLVMUDiv:
    case LLVMSDiv:
    case LLVMURem:
    case LLVMSRem: return constant_integer(operand(instruction, 1), &divisor) && divisor > 0;
    case LLVMCallBr:
    case LLVMAtomicRMW:
    case LLVMAtomicCmpXchg:
    case LLVMFence:
    case LLVMVAArg: return false;
    default: return true;
    }
}

/* Maps the instructions that the rehearsal needs to themselves. Returns false if one of them is a load, or
 * depends on a branch. */
static bool find_slice(Arena *arena, const Flow *flow, const Rehearsal *rehearsal, Map *slice) {
    ValueList needed = {0};
    APPEND(arena, needed, LLVMGetCondition(LLVMGetBasicBlockTerminator(rehearsal->loop->latch->ref)));
    FOR_EACH (access, rehearsal->accesses) APPEND(arena, needed, (*access)->pointer);
    while (needed.count) {
        Value value = needed.items[--needed.count];
        if (loop_invariant(flow, rehearsal->loop, value) || map_get(slice, value)) continue;
        if (opcode_of(value) == LLVMLoad ||
            (opcode_of(value) == LLVMPHI && flow_place(flow, value)->block != rehearsal->loop->header))
            return false;
        map_put(arena, slice, value, value);
        for (unsigned i = 0; i < operand_count(value); i++) APPEND(arena, needed, operand(value, i));
    }
    return true;
}

static bool is_plain(const Loop *loop, const Block *block) {
    FOR_EACH (successor, block->successors)
        if ((*successor)->loop != loop && block != loop->latch) return false;
    FOR_INSTRUCTIONS (instruction, block->ref)
        if (!is_quiet(instruction)) return false;
    return true;
}

bool can_rehearse(Emitter *emitter, const Flow *flow, const Rehearsal *rehearsal) {
    const Loop *loop = rehearsal->loop;
    Value branch = LLVMGetBasicBlockTerminator(loop->latch->ref);
    if (!is_two_way_branch(branch) || !LLVMIsAICmpInst(LLVMGetCondition(branch)) ||
        loop_contains(loop, loop->latch->successors.items[0]) ==
            loop_contains(loop, loop->latch->successors.items[1]))
        return false;
    FOR_EACH (block, loop->blocks)
        if (!is_plain(loop, *block)) return false;
    return find_slice(&emitter->arena, flow, rehearsal, &(Map){0});
}

static Value copy_of(const Map *copies, Value value) {
    Value copy = map_get(copies, value);
    return copy ? copy : value;
}

static Value emit_copy(Emitter *emitter, const Map *copies, Value original) {
    if (opcode_of(original) == LLVMPHI) return LLVMBuildPhi(emitter->builder, LLVMTypeOf(original), "");
    Value copy = LLVMInstructionClone(original);
    for (unsigned i = 0; i < operand_count(copy); i++)
        LLVMSetOperand(copy, i, copy_of(copies, operand(copy, i)));
    LLVMInsertIntoBuilder(emitter->builder, copy);
    return copy;
}

/* The hardware has its say too: a loop that runs away through unchecked memory must still come to an end.
 * Writing a byte back races with nothing, since the loop is about to write it anyway. */
static void emit_touch(Emitter *emitter, Value pointer, MsafeUse use) {
    Value address = emit_word(emitter, pointer);
    emit_assembly(emitter, emitter->none, use == MSAFE_READ ? "cmpb $$0, ($0)" : "orb $$0, ($0)",
                  "r,~{flags}", &address, 1);
}

/* Replaces each instruction in `slice` by its copy. */
static ValueList emit_round(Emitter *emitter, const Rehearsal *rehearsal, Map *slice) {
    ValueList probes = {0};
    FOR_EACH (block, rehearsal->loop->blocks)
        FOR_INSTRUCTIONS (original, (*block)->ref) {
            emit_as(emitter, original);
            if (map_get(slice, original))
                map_put(&emitter->arena, slice, original, emit_copy(emitter, slice, original));
            if (probes.count == rehearsal->accesses.count) continue;
            const Access *access = rehearsal->accesses.items[probes.count];
            if (access->at != original) continue;
            Value pointer = copy_of(slice, access->pointer);
            Value probe = emit_probe(emitter, pointer, word(emitter, access->unit), access->use);
            APPEND(&emitter->arena, probes, probe);
            emit_touch(emitter, pointer, access->use);
        }
    return probes;
}

ValueList emit_rehearsal(Emitter *emitter, const Flow *flow, const Rehearsal *rehearsal) {
    const Loop *loop = rehearsal->loop;
    Map copies = {0};
    find_slice(&emitter->arena, flow, rehearsal, &copies);
    Value jump = LLVMGetBasicBlockTerminator(loop->preheader->ref);
    emit_before(emitter, jump);
    LLVMBasicBlockRef entry = emit_in_new_block(emitter);
    LLVMBasicBlockRef round = emit_in_new_block(emitter);
    ValueList probes = emit_round(emitter, rehearsal, &copies);
    FOR_PHIS (phi, loop->header->ref) {
        if (!map_get(&copies, phi)) continue;
        Value inputs[] = {incoming_from(phi, loop->preheader),
                          copy_of(&copies, incoming_from(phi, loop->latch))};
        LLVMAddIncoming(copy_of(&copies, phi), inputs, (LLVMBasicBlockRef[]){entry, round}, 2);
    }

    LLVMBasicBlockRef performance = bridge_split_before(jump);
    Value branch = LLVMGetBasicBlockTerminator(loop->latch->ref);
    bool stays_if_true = LLVMGetSuccessor(branch, 0) == loop->header->ref;
    LLVMBuildCondBr(emitter->builder, copy_of(&copies, LLVMGetCondition(branch)),
                    stays_if_true ? round : performance, stays_if_true ? performance : round);
    LLVMPositionBuilderAtEnd(emitter->builder, entry);
    LLVMBuildBr(emitter->builder, round);
    LLVMPositionBuilderAtEnd(emitter->builder, loop->preheader->ref);
    emit_weights(emitter, LLVMBuildCondBr(emitter->builder, rehearsal->guard, performance, entry), INT32_MAX,
                 1);
    return probes;
}
