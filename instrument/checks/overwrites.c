/* instrument/checks/overwrites.c: walks back from a use of a pointer to its root, looking for moves.
 * Invariant: it says no only if it has seen every instruction between the two. */
#include "instrument/checks/overwrites.h"

#include "static/linear.h"

enum { MAX_INSTRUCTIONS = 200, MAX_BLOCKS = 24 };

typedef struct {
    Procedure *procedure;
    Value root;
    int budget;
    size_t block_count;
    const Block *blocks[MAX_BLOCKS]; /* that were entered from their ends */
} Walk;

static uint64_t stored_size(const Walk *walk, Value value) {
    return LLVMStoreSizeOfType(walk->procedure->program->layout, LLVMTypeOf(value));
}

static bool may_hit_source(const Walk *walk, const Access *write) {
    if (!write->count && write->unit < SLOT_BYTES) return false;
    if (is_merge(walk->root)) return true;
    Value slot = operand(walk->root, 0);
    if (are_distinct_objects(walk->procedure, slot, write->pointer)) return false;
    Linear read = linear_of(walk->procedure->program->layout, slot);
    Linear written = linear_of(walk->procedure->program->layout, write->pointer);
    uint64_t distance = (uint64_t)written.constant - (uint64_t)read.constant;
    return write->count || !linear_same_terms(&read, &written) || distance < stored_size(walk, walk->root) ||
           -distance < write->unit;
}

/* A pointer of the same root and value is just as honest. */
static bool may_store_stray(const Walk *walk, Value store) {
    Value value = operand(store, 0);
    if (LLVMIsNull(value) || has_metadata(store, UNREAD_STORE_METADATA)) return false;
    if (is_pointer(value)) return root_of(&walk->procedure->roots, value) != walk->root;
    return opcode_of(value) == LLVMLoad && value != walk->root;
}

static bool may_run_program(Value call) {
    const Contract *contract = contract_of_call(call);
    if (contract) return contract->flags & CONTRACT_MAY_FREE && !call_frees(call);
    return !calls(call, "llvm.") && !calls(call, PSEUDO_PREFIX) &&
           !LLVMIsAInlineAsm(LLVMGetCalledValue(call)) && !call_is_inert(call) && !call_frees(call);
}

static bool may_overwrite(const Walk *walk, Value at) {
    if (is_call(at) && may_run_program(at)) return true;
    if (is_call(walk->root)) return false;
    if (!is_call(at) && (opcode_of(at) != LLVMStore || !may_store_stray(walk, at))) return false;
    AccessList accesses = {0};
    accesses_append(&walk->procedure->arena, walk->procedure->program->layout, at, &accesses);
    if (is_call(at) && accesses.count < 2) return false; /* it copies nothing */
    FOR_EACH (access, accesses)
        if (access->use == MSAFE_WRITE && may_hit_source(walk, access)) return true;
    return false;
}

static bool was_entered(const Walk *walk, const Block *block) {
    for (size_t i = 0; i < walk->block_count; i++)
        if (walk->blocks[i] == block) return true;
    return false;
}

/* `last` is null to start above the block's first instruction. */
static bool may_overwrite_up_to(Walk *walk, const Block *block, Value last) {
    for (Value at = last; at; at = LLVMGetPreviousInstruction(at)) {
        if (at == walk->root) return false;
        if (flow_place(&walk->procedure->flow, at) && (--walk->budget < 0 || may_overwrite(walk, at)))
            return true;
    }
    FOR_EACH (predecessor, block->predecessors) {
        if (was_entered(walk, *predecessor)) continue;
        if (walk->block_count == MAX_BLOCKS) return true;
        walk->blocks[walk->block_count++] = *predecessor;
        if (may_overwrite_up_to(walk, *predecessor, LLVMGetBasicBlockTerminator((*predecessor)->ref)))
            return true;
    }
    return false;
}

bool source_may_be_overwritten(Procedure *procedure, Value root, Value user) {
    Walk walk = {procedure, root, .budget = MAX_INSTRUCTIONS};
    return may_overwrite_up_to(&walk, flow_place(&procedure->flow, user)->block,
                               LLVMGetPreviousInstruction(user));
}
