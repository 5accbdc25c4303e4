/* instrument/early/keep.c: the optimizer deletes an access if nothing uses its result, or if it sees where
 * the object begins or ends: a variable, an allocation, a call of free. Only those accesses get markers.
 * Invariant: a marker stands where the program makes the access, so it asks nothing that -O0 would not. */
#include "instrument/early/keep.h"

#include "instrument/early/scopes.h"
#include "instrument/emit/access.h"
#include "static/object.h"

#define KEPT_ATTRIBUTE "msafe-kept" /* on a function whose calls must not be deleted */

typedef struct {
    Emitter *emitter;
    Map scopes;
    Map freed;   /* a set of origins */
    Map to_hold; /* a set of locals and blocks */
    ValueList holds, objects;
    AccessList accesses;
} Keeper;

/* As in `x & 0` and `x - x`, which macros leave behind. */
static bool is_constant_in_effect(Value operation) {
    if (!LLVMIsABinaryOperator(operation)) return false;
    int64_t constant = 2; /* no case below has it */
    bool is_second = constant_integer(operand(operation, 1), &constant);
    if (!is_second) constant_integer(operand(operation, 0), &constant);
    switch (opcode_of(operation)) {
    case LLVMAnd:
    case LLVMMul: return constant == 0;
    case LLVMOr: return constant == -1;
    case LLVMURem:
    case LLVMSRem: return is_second && constant == 1;
    case LLVMSub:
    case LLVMXor: return operand(operation, 0) == operand(operation, 1);
    default: return false;
    }
}

/* Whether all that is computed from a value ends in hints, or in nothing. */
static bool goes_nowhere(Value value, bool *hinted) {
    enum { MAX_RESULTS = 16 };
    Value results[MAX_RESULTS] = {value};
    size_t count = 1;
    for (size_t next = 0; next < count; next++)
        FOR_USES (use, results[next]) {
            Value user = LLVMGetUser(use);
            if (is_hint(user)) {
                *hinted = true;
                continue;
            }
            if (is_constant_in_effect(user)) continue;
            size_t known = 0;
            while (known < count && results[known] != user) known++;
            bool passes_on = LLVMIsALoadInst(user) ? !LLVMGetVolatile(user) : only_computes(user);
            if (known == MAX_RESULTS || !passes_on) return false;
            if (known == count) results[count++] = user;
        }
    return true;
}

void exempt_unevaluated_operands(Value function) {
    FOR_BLOCKS (block, function)
        FOR_INSTRUCTIONS (at, block) {
            bool hinted = false;
            if ((LLVMIsALoadInst(at) || is_call(at)) && goes_nowhere(at, &hinted) && hinted)
                add_metadata(at, "nosanitize");
        }
}

static bool is_unused_read(const Access *access) {
    bool hinted = false;
    return access->use == MSAFE_READ && LLVMGetTypeKind(LLVMTypeOf(access->at)) != LLVMVoidTypeKind &&
           goes_nowhere(access->at, &hinted);
}

bool is_in_live_variable(Emitter *emitter, Map *scopes, const Marker *marker, Value at) {
    if (marker->limit == NO_LIMIT || known_object(emitter->layout, marker->base).kind == OBJECT_HEAP)
        return false;
    return !LLVMIsAAllocaInst(marker->base) ||
           !scope_may_have_ended(&emitter->arena, scopes, marker->base, at);
}

static void add_to(Keeper *keeper, Map *set, Value value) {
    if (value) map_put(&keeper->emitter->arena, set, value, value);
}

/* The optimizer deletes a call that only reads, or only writes what is never read, if it is sure to return.
 */
static void keep_calls_of(Value function) {
    LLVMRemoveEnumAttributeAtIndex(function, FUNCTION_INDEX, attribute_kind("willreturn"));
    if (is_checked(function)) add_attribute(function, KEPT_ATTRIBUTE);
}

static void hold_unused_results(Emitter *emitter, Value function) {
    FOR_USES (use, function) {
        Value call = LLVMGetUser(use);
        if (callee_of(call) == function && LLVMTypeOf(call) != emitter->none && !LLVMGetFirstUse(call))
            hold_value(emitter, call, false);
    }
}

/* The linker's optimizer would infer again that they return, so now they have to seem to have an effect. */
void keep_calls_through_link(Emitter *emitter) {
    FOR_FUNCTIONS (function, emitter->module) {
        if (!function_attribute(function, FUNCTION_INDEX, KEPT_ATTRIBUTE)) continue;
        Value first = LLVMGetFirstInstruction(LLVMGetEntryBasicBlock(function));
        while (LLVMIsAAllocaInst(first)) first = LLVMGetNextInstruction(first);
        emit_before(emitter, first);
        Value nothing = word(emitter, 0);
        emit_marker_call(emitter, &(Marker){.kind = MARKER_HOLD, .pointer = nothing, .size = nothing});
        LLVMRemoveEnumAttributeAtIndex(function, FUNCTION_INDEX, attribute_kind("memory"));
        hold_unused_results(emitter, function);
    }
}

static bool is_unused_call_of_checked_code(Value at) {
    bool hinted = false;
    return callee_of(at) && is_checked(callee_of(at)) && goes_nowhere(at, &hinted) && !hinted;
}

/* A local is held while a pointer to it lies in memory: the pass that brings the pointer back into a register
 * would delete the accesses through it at once. A block is held for good, so that each free of it stays. */
static void survey(Keeper *keeper, Value at) {
    Emitter *emitter = keeper->emitter;
    if (is_marker(at)) {
        if (marker_read(emitter, at).kind == MARKER_HOLD) APPEND(&emitter->arena, keeper->holds, at);
        return;
    }
    ObjectKind kind = is_pointer(at) ? known_object(emitter->layout, at).kind : OBJECT_UNKNOWN;
    if (kind == OBJECT_LOCAL || kind == OBJECT_HEAP) APPEND(&emitter->arena, keeper->objects, at);
    if (kind == OBJECT_HEAP) add_to(keeper, &keeper->to_hold, at);
    if (is_unused_call_of_checked_code(at)) keep_calls_of(callee_of(at));
    if (call_frees(at)) add_to(keeper, &keeper->freed, origin_of(operand(at, 0), NULL, NULL));
    if (LLVMIsAStoreInst(at) && is_pointer(operand(at, 0)))
        add_to(keeper, &keeper->to_hold, origin_of(operand(at, 0), NULL, NULL));
    accesses_append(&emitter->arena, emitter->layout, at, &keeper->accesses);
}

/* Only its wrapper can measure such an access, so the call itself has to stay. */
static void keep_libc_call(Keeper *keeper, const Access *access) {
    if (access->use == MSAFE_WRITE) {
        add_to(keeper, &keeper->to_hold, origin_of(access->pointer, NULL, NULL));
        keep_calls_of(callee_of(access->at));
    } else if (LLVMIsACallInst(access->at) && call_attribute(access->at, FUNCTION_INDEX, "memory") &&
               is_unused_read(access)) {
        hold_value(keeper->emitter, access->at, false);
    }
}

/* The value that a call gives to an index of its callee's, if that is a parameter and gets a constant. */
static bool passed_constant(Value call, Value index, int64_t *constant) {
    if (opcode_of(index) == LLVMSExt || opcode_of(index) == LLVMZExt) index = operand(index, 0);
    return LLVMIsAArgument(index) && constant_integer(operand(call, argument_position(index)), constant);
}

static bool fails_in_call(Emitter *emitter, const Marker *marker, Value call) {
    Marker passed = *marker;
    passed.pointer = LLVMIsAConstant(operand(call, argument_position(marker->base)));
    if (!passed.pointer) return false;
    Linear offset = marker_offset(emitter, marker);
    FOR_TERMS (term, offset) {
        int64_t constant = 0;
        if (!passed_constant(call, term->value, &constant)) return false;
        offset.constant = (int64_t)((uint64_t)offset.constant + (uint64_t)constant * term->factor);
    }
    Value bytes = word(emitter, offset.constant);
    passed.pointer = LLVMConstGEP2(emitter->i8, passed.pointer, &bytes, 1);
    marker_find_object(emitter, &passed);
    return passed.limit != NO_LIMIT && !marker_plainly_fits(emitter, &passed);
}

/* A read of a constant is folded in the very act of inlining, before it could be marked. */
static bool fails_in_some_call(Emitter *emitter, const Marker *marker) {
    enum { MAX_CALLS = 32 };
    if (!LLVMIsAArgument(marker->base)) return false;
    Value function = LLVMGetParamParent(marker->base);
    int seen = 0;
    FOR_USES (use, function) {
        Value call = LLVMGetUser(use);
        if (++seen > MAX_CALLS) break;
        if (callee_of(call) == function &&
            LLVMGetCalledFunctionType(call) == LLVMGlobalGetValueType(function) &&
            fails_in_call(emitter, marker, call))
            return true;
    }
    return false;
}

static bool needs_marker(Keeper *keeper, const Access *access) {
    Emitter *emitter = keeper->emitter;
    if (has_metadata(access->at, KEPT_METADATA)) return false;
    Marker marker = {.kind = MARKER_OBJECT, .pointer = access->pointer};
    marker.size = access->count ? access->count : word(emitter, access->unit);
    marker_find_object(emitter, &marker);
    if (!marker.base) return is_unused_read(access);
    if (marker.limit == NO_LIMIT)
        return known_object(emitter->layout, marker.base).kind != OBJECT_UNKNOWN || is_unused_read(access) ||
               (access->use == MSAFE_WRITE ? map_get(&keeper->freed, marker.base) != NULL
                                           : fails_in_some_call(emitter, &marker));
    return access->count || !marker_plainly_fits(emitter, &marker) ||
           !is_in_live_variable(emitter, &keeper->scopes, &marker, access->at);
}

/* The optimizer replaces a local that is only a copy of a constant by that constant, though it be longer. */
static void hold_if_overrun_by_constant(Keeper *keeper, const Access *access) {
    if (access->use != MSAFE_WRITE || !LLVMIsAMemIntrinsic(access->at) ||
        !is_pointer(operand(access->at, 1)) || !LLVMIsAConstant(operand(access->at, 1)))
        return;
    Value origin = origin_of(access->pointer, NULL, NULL);
    if (origin && (access->count || access->unit > known_object(keeper->emitter->layout, origin).bytes))
        add_to(keeper, &keeper->to_hold, origin);
}

static bool update_holds(Keeper *keeper) {
    Emitter *emitter = keeper->emitter;
    bool released = false;
    Map held = {0};
    FOR_EACH (hold, keeper->holds) {
        Value value = marker_read(emitter, *hold).pointer;
        bool is_local = LLVMIsAAllocaInst(value) != NULL;
        if (is_local ? map_get(&keeper->to_hold, value) != NULL
                     : is_call(value) || LLVMIsAConstantInt(value)) {
            add_to(keeper, &held, value);
        } else {
            LLVMInstructionEraseFromParent(*hold);
            released |= is_local;
        }
    }
    FOR_EACH (object, keeper->objects)
        if (map_get(&keeper->to_hold, *object) && !map_get(&held, *object))
            hold_value(emitter, *object, LLVMIsAAllocaInst(*object));
    return released;
}

bool keep_accesses(Emitter *emitter, Value function) {
    Keeper keeper = {.emitter = emitter};
    FOR_BLOCKS (block, function)
        FOR_INSTRUCTIONS (instruction, block) survey(&keeper, instruction);
    AccessList chosen = {0};
    FOR_EACH (access, keeper.accesses)
        if (access->wrapped)
            keep_libc_call(&keeper, access);
        else if (needs_marker(&keeper, access))
            APPEND(&emitter->arena, chosen, *access);
    FOR_EACH (access, chosen) {
        emit_before(emitter, access->at);
        emit_marker_call(emitter, &(Marker){.kind = MARKER_OBJECT,
                                            .use = access->use,
                                            .pointer = access->pointer,
                                            .size = emit_size(emitter, access)});
        add_metadata(access->at, KEPT_METADATA);
    }
    FOR_EACH (access, keeper.accesses) hold_if_overrun_by_constant(&keeper, access);
    return update_holds(&keeper);
}
