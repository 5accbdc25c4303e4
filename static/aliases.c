/* static/aliases.c: unification, after Steensgaard. Where a value flows, the classes of its two ends become
 * one, and so do the classes that their contents point into. One pass does it, in near-linear time. */
#include "static/aliases.h"

#include "static/bridge.h"
#include "static/callers.h"

struct Memory {
    Memory *merged_into;
    Memory *target; /* of the pointers that it holds; made when first needed */
    bool lasts;
};

static Memory *representative(Memory *memory) {
    while (memory && memory->merged_into) {
        if (memory->merged_into->merged_into) memory->merged_into = memory->merged_into->merged_into;
        memory = memory->merged_into;
    }
    return memory;
}

static void unify(Memory *first, Memory *second) {
    while ((first = representative(first)) && (second = representative(second)) && first != second) {
        Memory *other_target = second->target;
        second->merged_into = first;
        if (!first->target) first->target = other_target;
        first = first->target;
        second = other_target;
    }
}

static Memory *target_of(Aliases *aliases, Memory *memory) {
    memory = representative(memory);
    if (!memory) return aliases->outside;
    if (!memory->target) memory->target = NEW(aliases->arena, Memory);
    return memory->target;
}

/* Of a function, a function's result. */
static Memory *own_memory(Aliases *aliases, Value value) {
    Memory *memory = map_get(&aliases->targets, value);
    if (!memory) map_put(aliases->arena, &aliases->targets, value, memory = NEW(aliases->arena, Memory));
    return representative(memory);
}

Memory *memory_of(Aliases *aliases, Value value) {
    if (LLVMIsAInstruction(value) || LLVMIsAArgument(value) || LLVMIsAGlobalVariable(value))
        return own_memory(aliases, value);
    if (!LLVMIsAConstant(value) || LLVMIsAFunction(value) || LLVMIsABlockAddress(value)) return NULL;
    if (LLVMIsAGlobalValue(value) || opcode_of(value) == LLVMIntToPtr)
        return representative(aliases->outside);
    if (!operand_count(value)) return NULL;
    if (!map_get(&aliases->targets, value))
        for (unsigned i = 0; i < operand_count(value); i++)
            unify(own_memory(aliases, value), memory_of(aliases, operand(value, i)));
    return own_memory(aliases, value);
}

static Memory *contents_of(Aliases *aliases, Value pointer) {
    return target_of(aliases, memory_of(aliases, pointer));
}

bool memory_is_outside(const Aliases *aliases, Memory *memory) {
    return !memory || memory == representative(aliases->outside);
}

bool memory_lasts(const Memory *memory) {
    return memory && memory->lasts;
}

/* A narrow integer is taken to carry no pointer across the module's edge. */
static void expose(Aliases *aliases, Value value) {
    if (!width_of(value) || width_of(value) >= 64) unify(aliases->outside, memory_of(aliases, value));
}

static void expose_all(Aliases *aliases, Value instruction) {
    expose(aliases, instruction);
    for (unsigned i = 0; i < operand_count(instruction); i++) expose(aliases, operand(instruction, i));
}

bool is_internal(const Aliases *aliases, Value function) {
    return map_get(&aliases->targets, function) != NULL;
}

CallKind call_kind(const Aliases *aliases, Value call) {
    Value callee = callee_of(call);
    if (!callee) return CALL_UNKNOWN;
    if (LLVMIsAMemIntrinsic(call)) return LLVMIsAMemSetInst(call) ? CALL_FILLS : CALL_COPIES;
    if (calls(call, "llvm.lifetime.") || calls(call, PSEUDO_PREFIX)) return CALL_MARKER;
    if (LLVMGetIntrinsicID(callee))
        return function_attribute(callee, FUNCTION_INDEX, "speculatable") ? CALL_PURE : CALL_UNKNOWN;
    if (is_internal(aliases, callee)) return CALL_INTERNAL;
    if (call_is_allocation(call)) return CALL_ALLOCATES;
    if (call_frees(call)) return CALL_FREES;
    const Contract *contract = contract_of_call(call);
    const unsigned unbounded = CONTRACT_MAY_FREE | CONTRACT_KEEPS_POINTERS | CONTRACT_FOLLOWS_POINTERS;
    return contract && !(contract->flags & unbounded) ? CALL_BORROWS : CALL_UNKNOWN;
}

/* It may copy pointers between its arguments, and return one of them, as strchr does. */
static void add_borrowing(Aliases *aliases, Value call) {
    expose(aliases, call);
    for (unsigned i = 0; i < LLVMGetNumArgOperands(call); i++) {
        Value argument = operand(call, i);
        if (!is_pointer(argument)) continue;
        unify(aliases->outside, contents_of(aliases, argument));
        if (is_pointer(call) && LLVMGetFirstUse(call)) expose(aliases, argument);
    }
}

static void add_flow(Aliases *aliases, Value from, Value to) {
    unify(memory_of(aliases, from), memory_of(aliases, to));
}

static void add_flow_from_operands(Aliases *aliases, Value instruction) {
    for (unsigned i = 0; i < operand_count(instruction); i++)
        add_flow(aliases, operand(instruction, i), instruction);
}

static void add_internal_call(Aliases *aliases, Value call) {
    Value callee = callee_of(call);
    for (unsigned i = 0; i < LLVMGetNumArgOperands(call); i++) {
        if (i < LLVMCountParams(callee))
            add_flow(aliases, operand(call, i), LLVMGetParam(callee, i));
        else
            expose(aliases, operand(call, i));
    }
    unify(own_memory(aliases, callee), memory_of(aliases, call));
}

static void add_call(Aliases *aliases, Value call) {
    switch (call_kind(aliases, call)) {
    case CALL_PURE: add_flow_from_operands(aliases, call); break;
    case CALL_INTERNAL: add_internal_call(aliases, call); break;
    case CALL_ALLOCATES:
        if (is_pointer(operand(call, 0))) add_flow(aliases, operand(call, 0), call);
        break;
    case CALL_COPIES:
        unify(contents_of(aliases, operand(call, 0)), contents_of(aliases, operand(call, 1)));
        break;
    case CALL_BORROWS: add_borrowing(aliases, call); break;
    case CALL_UNKNOWN: expose_all(aliases, call); break;
    default: break;
    }
}

static void add_instruction(Aliases *aliases, Value function, Value at) {
    switch (opcode_of(at)) {
    case LLVMAlloca:
    case LLVMICmp:
    case LLVMFCmp:
    case LLVMBr:
    case LLVMSwitch: break;
    case LLVMGetElementPtr: add_flow(aliases, operand(at, 0), at); break;
    case LLVMLoad: unify(contents_of(aliases, operand(at, 0)), memory_of(aliases, at)); break;
    case LLVMStore: unify(contents_of(aliases, operand(at, 1)), memory_of(aliases, operand(at, 0))); break;
    case LLVMPtrToInt:
        if (pointer_escapes(at, 0)) expose_all(aliases, at);
        break;
    case LLVMIntToPtr:
    case LLVMAtomicRMW:
    case LLVMAtomicCmpXchg:
    case LLVMLandingPad:
    case LLVMVAArg: expose_all(aliases, at); break;
    case LLVMRet:
        if (!is_internal(aliases, function))
            expose_all(aliases, at);
        else if (operand_count(at))
            unify(own_memory(aliases, function), memory_of(aliases, operand(at, 0)));
        break;
    default: (is_call(at) ? add_call : add_flow_from_operands)(aliases, at);
    }
}

static void add_function(Aliases *aliases, Value function) {
    bool followed = procedure_of(aliases->program, function) != NULL;
    if (!is_internal(aliases, function))
        for (Value each = LLVMGetFirstParam(function); each; each = LLVMGetNextParam(each))
            expose(aliases, each);
    FOR_BLOCKS (block, function)
        FOR_INSTRUCTIONS (instruction, block) {
            if (followed)
                add_instruction(aliases, function, instruction);
            else
                expose_all(aliases, instruction);
        }
}

static void add_global(Aliases *aliases, Value global) {
    bool hidden = has_local_linkage(global);
    Value initializer = LLVMGetInitializer(global);
    if (initializer) unify(contents_of(aliases, global), memory_of(aliases, initializer));
    if (!global_has_own_bounds(global) || !bridge_is_final_definition(global) ||
        (!hidden && !LLVMIsGlobalConstant(global)))
        unify(aliases->outside, memory_of(aliases, global));
    else if (!hidden)
        unify(aliases->outside, contents_of(aliases, global));
}

Aliases aliases_find(Arena *arena, const Program *program) {
    Aliases aliases = {arena, program, .outside = NEW(arena, Memory)};
    LLVMModuleRef module = program->module;
    aliases.outside->target = aliases.outside;
    FOR_FUNCTIONS (function, module)
        if (procedure_of(program, function) && has_only_known_callers(&program->by_function, function))
            own_memory(&aliases, function);
    FOR_GLOBALS (global, module) add_global(&aliases, global);
    for (Value alias = LLVMGetFirstGlobalAlias(module); alias; alias = LLVMGetNextGlobalAlias(alias))
        expose(&aliases, LLVMAliasGetAliasee(alias));
    FOR_FUNCTIONS (function, module) add_function(&aliases, function);
    FOR_GLOBALS (global, module)
        for (Memory *led_to = memory_of(&aliases, global); led_to && !led_to->lasts;
             led_to = representative(led_to->target))
            led_to->lasts = true;
    return aliases;
}
