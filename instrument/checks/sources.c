/* instrument/checks/sources.c: a loaded root came from its slot, a parameter or a result from a place of its
 * function's, and a merge from the merge of those. */
#include "instrument/checks/sources.h"

#include "instrument/checks/overwrites.h"

enum { MAX_FIRST_ACCESSES = 8, MAX_MERGE_DEPTH = 3, MAX_MERGE_INPUTS = 4 };

typedef struct {
    size_t count;
    const Place *places[MAX_FIRST_ACCESSES];
} FirstAccesses;

static bool was_accessed(const Map *accesses, Value root, const Place *place) {
    const FirstAccesses *first = map_get(accesses, root);
    for (size_t i = 0; first && i < first->count; i++)
        if (first->places[i]->order != place->order && place_dominates(first->places[i], place)) return true;
    return false;
}

static void add_access(Arena *arena, Map *accesses, Value root, const Place *place) {
    if (was_accessed(accesses, root, place)) return;
    if (!map_get(accesses, root)) map_put(arena, accesses, root, NEW(arena, FirstAccesses));
    FirstAccesses *first = map_get(accesses, root);
    if (first->count < MAX_FIRST_ACCESSES) first->places[first->count++] = place;
}

bool root_was_followed(const Sources *sources, Value root, Value user) {
    return was_accessed(&sources->near_accesses, root, flow_place(&sources->procedure->flow, user));
}

Sources sources_find(Emitter *emitter, Procedure *procedure) {
    Sources sources = {.emitter = emitter, .procedure = procedure};
    FOR_EACH (access, procedure->accesses) {
        if (access->use == MSAFE_ESCAPE || access->count || access->wrapped || !access->unit) continue;
        Value root = root_of(&procedure->roots, access->pointer);
        const Place *place = flow_place(&procedure->flow, access->at);
        add_access(&procedure->arena, &sources.accesses, root, place);
        int64_t offset = 0;
        if (strip_constant_offsets(emitter->layout, access->pointer, &offset) == root &&
            offset == (int32_t)offset && !calls(access->at, PSEUDO_PREFIX))
            add_access(&procedure->arena, &sources.near_accesses, root, place);
    }
    return sources;
}

Value place_constant(const Emitter *emitter, unsigned place) {
    return LLVMConstIntToPtr(word(emitter, place), emitter->ptr);
}

unsigned place_number(Value place) {
    int64_t number = MSAFE_NOWHERE;
    if (place && LLVMIsAConstantExpr(place) && opcode_of(place) == LLVMIntToPtr)
        constant_integer(operand(place, 0), &number);
    return (uint64_t)number < MSAFE_FIRST_SLOT ? number : MSAFE_NOWHERE;
}

static Value slot_of(const Sources *sources, Value load) {
    Value slot = operand(load, 0);
    Value root = root_of(&sources->procedure->roots, slot);
    if (LLVMIsAArgument(root) && known_object(sources->emitter->layout, root).kind == OBJECT_BY_VALUE)
        return NULL;
    Value table = LLVMIsAGlobalVariable(root);
    return is_pointer(slot) && !(table && LLVMIsGlobalConstant(table)) ? slot : NULL;
}

/* The runtime knows the latest result only until the next call, so one that is needed later must be kept. */
static Value result_of(Sources *sources, Value call, unsigned field, Value user, int depth) {
    if (opcode_of(call) != LLVMCall || field >= MSAFE_RESULT_FIELDS ||
        LLVMIsAInlineAsm(LLVMGetCalledValue(call)) || calls(call, "llvm.") || contract_of_call(call) ||
        call_is_allocation(call) || call_is_inert(call))
        return NULL;
    map_put(&sources->procedure->arena, &sources->named_results, call, call);
    if (!depth && !source_may_be_overwritten(sources->procedure, call, user))
        return place_constant(sources->emitter, MSAFE_RESULT + field);
    if (!map_get(&sources->kept_results, call)) {
        unsigned place = MSAFE_KEPT_RESULT + sources->kept_count * MSAFE_RESULT_FIELDS;
        if (place + MSAFE_RESULT_FIELDS > MSAFE_FIRST_SLOT) return NULL;
        sources->kept_count++;
        map_put(&sources->procedure->arena, &sources->kept_results, call,
                place_constant(sources->emitter, place));
    }
    return place_constant(sources->emitter, place_number(map_get(&sources->kept_results, call)) + field);
}

static Value source_within(Sources *sources, Value pointer, Value user, int depth);

static Value source_of_input(Sources *sources, Value merge, unsigned index, int depth) {
    Value user =
        LLVMIsAPHINode(merge) ? LLVMGetBasicBlockTerminator(LLVMGetIncomingBlock(merge, index)) : merge;
    return source_within(sources, operand(merge, index), user, depth + 1);
}

static Value source_of_merge(Sources *sources, Value merge, int depth) {
    Procedure *procedure = sources->procedure;
    Value merged = map_get(&sources->merges, merge);
    if (merged) return merged == merge ? NULL : merged;
    if (depth == MAX_MERGE_DEPTH || operand_count(merge) > MAX_MERGE_INPUTS) return NULL;

    /* The copy stands for the result meanwhile, since an input may lead back here. */
    merged = LLVMInstructionClone(merge);
    map_put(&procedure->arena, &sources->merges, merge, merged);
    bool any = false;
    for (unsigned i = first_merge_input(merge); i < operand_count(merge); i++) {
        Value source = source_of_input(sources, merge, i, depth);
        any |= source && source != merged;
        LLVMSetOperand(merged, i, source ? source : LLVMConstNull(sources->emitter->ptr));
    }
    if (!any && !LLVMGetFirstUse(merged)) {
        LLVMDeleteInstruction(merged);
        map_put(&procedure->arena, &sources->merges, merge, merge);
        return NULL;
    }
    LLVMBuilderRef builder = LLVMCreateBuilderInContext(sources->emitter->context);
    LLVMPositionBuilderBefore(builder, merge);
    LLVMInsertIntoBuilder(builder, merged);
    LLVMDisposeBuilder(builder);
    return merged;
}

static Value source_of_root(Sources *sources, Value root, Value user, int depth) {
    if (LLVMIsAArgument(root)) {
        unsigned position = argument_position(root);
        bool copied = known_object(sources->emitter->layout, root).kind == OBJECT_BY_VALUE;
        if (copied || position >= MSAFE_FOLLOWED_ARGUMENTS) return NULL;
        sources->names_arguments = true;
        return place_constant(sources->emitter, MSAFE_ARGUMENT + position);
    }
    if (!flow_place(&sources->procedure->flow, root)) return NULL;
    switch (opcode_of(root)) {
    case LLVMLoad: return slot_of(sources, root);
    case LLVMCall: return result_of(sources, root, 0, user, depth);
    case LLVMExtractValue:
        return LLVMGetNumIndices(root) == 1
                   ? result_of(sources, operand(root, 0), *LLVMGetIndices(root), user, depth)
                   : NULL;
    default: return is_merge(root) ? source_of_merge(sources, root, depth) : NULL;
    }
}

static Value source_within(Sources *sources, Value pointer, Value user, int depth) {
    Value root = root_of(&sources->procedure->roots, pointer);
    const Place *place = flow_place(&sources->procedure->flow, user);
    if (!place || was_accessed(&sources->accesses, root, place)) return NULL;
    if ((LLVMIsALoadInst(root) || is_merge(root)) &&
        source_may_be_overwritten(sources->procedure, root, user))
        return NULL;
    return source_of_root(sources, root, user, depth);
}

Value source_of(Sources *sources, Value pointer, Value user) {
    return source_within(sources, pointer, user, 0);
}
