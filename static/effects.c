/* static/effects.c: never-frees summaries, and the epochs that they divide a function into.
 * Attributes are not believed: `pure` and `const` are the programmer's word, and often wrong. */
#include "static/effects.h"

#include "static/bridge.h"

#include <string.h>

static bool acquires(LLVMAtomicOrdering ordering) {
    return ordering == LLVMAtomicOrderingAcquire || ordering == LLVMAtomicOrderingAcquireRelease ||
           ordering == LLVMAtomicOrderingSequentiallyConsistent;
}

static bool clobbers_memory(Value assembly) {
    size_t length = 0;
    return strstr(LLVMGetInlineAsmConstraintString(assembly, &length), "~{memory}") != NULL;
}

static bool call_may_free(const Effects *effects, Value call) {
    Value callee = callee_of(call);
    if (!callee)
        return !LLVMIsAInlineAsm(LLVMGetCalledValue(call)) || clobbers_memory(LLVMGetCalledValue(call));
    if (LLVMGetIntrinsicID(callee))
        return calls(call, "llvm.eh.sjlj.") || calls(call, "llvm.x86.sse2.mfence");
    const Contract *contract = contract_of_call(call);
    if (contract) return contract->flags & CONTRACT_MAY_FREE;
    if (LLVMIsDeclaration(callee)) return !calls(call, PSEUDO_PREFIX) && !call_is_inert(call);
    return !map_get(&effects->never_frees, callee);
}

bool may_free(const Effects *effects, Value instruction) {
    switch (opcode_of(instruction)) {
    case LLVMLoad: /* programs also wait on volatile and relaxed flags */
        return LLVMGetOrdering(instruction) != LLVMAtomicOrderingNotAtomic ||
               (LLVMGetVolatile(instruction) && width_of(instruction) &&
                !LLVMIsAAllocaInst(operand(instruction, 0)));
    case LLVMFence: return acquires(LLVMGetOrdering(instruction));
    case LLVMAtomicRMW: return LLVMGetFirstUse(instruction) || acquires(LLVMGetOrdering(instruction));
    case LLVMAtomicCmpXchg: return true;
    default: return is_call(instruction) && call_may_free(effects, instruction);
    }
}

bool always_continues(Value instruction) {
    if (!is_call(instruction)) return true;
    Value callee = callee_of(instruction);
    return calls(instruction, PSEUDO_PREFIX) || call_traces_coverage(instruction) ||
           (callee && LLVMGetIntrinsicID(callee) && function_attribute(callee, FUNCTION_INDEX, "willreturn"));
}

/* What happens on a path that never returns is nothing to the caller, which can be resumed only at a setjmp.
 * An exception would reach it, but only through an invoke. */
static bool never_returns_from(LLVMBasicBlockRef block) {
    return opcode_of(LLVMGetBasicBlockTerminator(block)) == LLVMUnreachable &&
           function_attribute(LLVMGetBasicBlockParent(block), FUNCTION_INDEX, "nounwind");
}

static bool frees_and_returns(const Effects *effects, Value function) {
    FOR_BLOCKS (block, function) {
        if (never_returns_from(block)) continue;
        FOR_INSTRUCTIONS (instruction, block)
            if (may_free(effects, instruction)) return true;
    }
    return false;
}

Effects effects_find(Arena *arena, LLVMModuleRef module) {
    Effects effects = {0};
    ValueList freeing = {0};
    FOR_FUNCTIONS (function, module)
        if (bridge_is_final_definition(function) && !function_attribute(function, FUNCTION_INDEX, "naked"))
            map_put(arena, &effects.never_frees, function, function);
    FOR_FUNCTIONS (function, module)
        if (map_get(&effects.never_frees, function) && frees_and_returns(&effects, function))
            APPEND(arena, freeing, function);
    while (freeing.count) {
        Value function = freeing.items[--freeing.count];
        if (!map_get(&effects.never_frees, function)) continue;
        map_put(arena, &effects.never_frees, function, NULL);
        FOR_USES (use, function) {
            Value call = LLVMGetUser(use);
            if (callee_of(call) != function) continue;
            LLVMBasicBlockRef block = LLVMGetInstructionParent(call);
            Value caller = LLVMGetBasicBlockParent(block);
            if (!never_returns_from(block)) APPEND(arena, freeing, caller);
        }
    }
    return effects;
}

static bool ends_epoch(const Effects *effects, const Locals *locals, Value instruction) {
    bool begins = false;
    const Local *local = local_marked_by(locals, instruction, &begins);
    if (local) return !begins && local->scoped && local->needs_shadow;
    return calls(instruction, "llvm.stackrestore") || may_free(effects, instruction);
}

/* The epoch that all visited predecessors agree on, or else the block's own. */
static Epoch entry_epoch(const Block *block, const Epoch *entries, const Epoch *last_enders) {
    Epoch common = NULL;
    FOR_EACH (predecessor, block->predecessors) {
        size_t index = (*predecessor)->index;
        Epoch exit = last_enders[index] ? last_enders[index] : entries[index];
        if (exit && common && exit != common) return block;
        if (exit) common = exit;
    }
    return common ? common : block;
}

/* Both arrays are by the index of a block. */
static Epoch *find_entry_epochs(Arena *arena, const Flow *flow, const Epoch *last_enders) {
    Epoch *entries = NEW_ARRAY(arena, Epoch, flow->blocks.count);
    for (bool changed = true; changed;) {
        changed = false;
        FOR_EACH (block, flow->blocks) {
            if (entries[block->index] == block) continue;
            Epoch epoch = entry_epoch(block, entries, last_enders);
            changed |= epoch != entries[block->index];
            entries[block->index] = epoch;
        }
    }
    return entries;
}

/* An epoch is named by the instruction that ended the one before, or by the block where two others met. */
Epochs epochs_find(Arena *arena, const Effects *effects, const Flow *flow, const Locals *locals) {
    Epochs epochs = {NEW_ARRAY(arena, Epoch, flow->instruction_count),
                     NEW_ARRAY(arena, bool, flow->loops.count)};
    Epoch *last_enders = NEW_ARRAY(arena, Epoch, flow->blocks.count);
    size_t order = 0;
    FOR_EACH (block, flow->blocks) {
        FOR_INSTRUCTIONS (instruction, block->ref) {
            epochs.before[order++] = last_enders[block->index];
            if (ends_epoch(effects, locals, instruction)) last_enders[block->index] = instruction;
        }
        for (const Loop *loop = block->loop; loop && last_enders[block->index]; loop = loop->parent)
            epochs.loop_frees[loop->index] = true;
    }
    const Epoch *entries = find_entry_epochs(arena, flow, last_enders);
    order = 0;
    FOR_EACH (block, flow->blocks)
        FOR_INSTRUCTIONS (instruction, block->ref) {
            if (!epochs.before[order]) epochs.before[order] = entries[block->index];
            order++;
        }
    return epochs;
}
