/* static/verify/read_only.c: follows the addresses of constants forward. Memory is one place: once such an
 * address may be in it, so may every pointer whose origin is not in sight. */
#include "static/verify/read_only.h"

#include "static/callers.h"

typedef struct {
    Arena *arena;
    const Program *program;
    Map found;
    ValueList pending;
    bool in_memory;
} Search;

static void add(Search *search, Value value) {
    if (!is_pointer(value) || map_get(&search->found, value)) return;
    map_put(search->arena, &search->found, value, value);
    APPEND(search->arena, search->pending, value);
}

static bool has_known_callers(const Search *search, Value function) {
    return has_only_known_callers(&search->program->by_function, function);
}

static bool is_out_of_sight(const Search *search, Value at) {
    if (derived_from(at) || is_merge(at) || known_object(search->program->layout, at).kind != OBJECT_UNKNOWN)
        return false;
    return !callee_of(at) || !has_known_callers(search, callee_of(at));
}

static void reach_memory(Search *search) {
    if (search->in_memory) return;
    search->in_memory = true;
    FOR_EACH (procedure, search->program->procedures) {
        Value function = (*procedure)->flow.function;
        for (unsigned i = has_known_callers(search, function) ? LLVMCountParams(function) : 0;
             i < LLVMCountParams(function); i++)
            add(search, LLVMGetParam(function, i));
        FOR_BLOCKS (block, function)
            FOR_INSTRUCTIONS (at, block)
                if (is_pointer(at) && is_out_of_sight(search, at)) add(search, at);
    }
}

/* These return false where the pointer goes out of sight. */

static bool follow_argument(Search *search, Value call, unsigned index) {
    Value callee = callee_of(call);
    const Contract *contract = contract_of_call(call);
    if (callee && procedure_of(search->program, callee) && index < LLVMCountParams(callee)) {
        if (!call_attribute(call, index + 1, "byval")) add(search, LLVMGetParam(callee, index));
        return is_pointer(LLVMGetParam(callee, index));
    }
    if (!contract) return !pointer_escapes(call, index);
    if (contract->flags & CONTRACT_RETURNS_ARGUMENT) add(search, call);
    return !(contract->flags & CONTRACT_KEEPS_POINTERS);
}

static bool follow_result(Search *search, Value function) {
    if (!has_known_callers(search, function)) return false;
    FOR_USES (use, function)
        if (is_call(LLVMGetUser(use))) add(search, LLVMGetUser(use));
    return true;
}

static bool follow(Search *search, Value user, unsigned index) {
    if (is_pointer(user) && (derived_from(user) || is_merge(user))) {
        add(search, user);
        return true;
    }
    if (is_call(user)) return follow_argument(search, user, index);
    if (opcode_of(user) == LLVMRet) return follow_result(search, function_of(user));
    return LLVMIsAInstruction(user) && opcode_of(user) != LLVMPtrToInt && !pointer_escapes(user, index);
}

static void follow_uses(Search *search, Value pointer) {
    FOR_USES (use, pointer) {
        Value user = LLVMGetUser(use);
        if (!LLVMIsAInstruction(user) && !LLVMIsAConstantExpr(user)) {
            reach_memory(search);
            continue;
        }
        for (unsigned i = 0; i < operand_count(user); i++)
            if (operand(user, i) == pointer && !follow(search, user, i)) reach_memory(search);
    }
}

Map read_only_pointers(Arena *arena, const Program *program) {
    Search search = {.arena = arena, .program = program};
    FOR_GLOBALS (global, program->module)
        if (LLVMIsGlobalConstant(global)) add(&search, global);
    while (search.pending.count) follow_uses(&search, search.pending.items[--search.pending.count]);
    return search.found;
}
