/* instrument/checks/libc.c: tells each wrapper its pointers' objects, where their addresses would not. */
#include "instrument/checks/libc.h"

#include "instrument/checks/checks.h"
#include "instrument/checks/member_checks.h"
#include "instrument/emit/label.h"
#include "static/formats.h"

#include <string.h>

enum { MAX_OPERANDS = 64 };

typedef struct {
    Value call;
    Value operands; /* the hidden argument */
} Redirection;

static void store_word(Emitter *emitter, Value table, size_t offset, Value value) {
    LLVMBuildStore(emitter->builder, value, emit_offset(emitter, table, word(emitter, offset)));
}

static void describe_member(Emitter *emitter, const Marker *member, Value table, size_t offset) {
    store_word(emitter, table, offset + offsetof(MsafeObject, label),
               member ? member->label : LLVMConstNull(emitter->ptr));
    if (!member) return;
    store_word(emitter, table, offset + offsetof(MsafeObject, base), member->base);
    store_word(emitter, table, offset + offsetof(MsafeObject, size), word(emitter, member->limit));
}

/* Fills the operand at `offset` in the table, unless the argument's own address names its object. */
static bool describe_argument(Lookups *lookups, Value call, unsigned position, Value table, size_t offset) {
    Emitter *emitter = lookups->emitter;
    Value pointer = operand(call, position);
    const Procedure *procedure = lookups->procedure;
    Value root = address_of_root(lookups, pointer);
    KnownObject object = known_object(emitter->layout, root_of(&procedure->roots, pointer));
    const Local *local = local_of(&procedure->locals, root);
    int64_t distance = 0;
    bool inside = strip_constant_offsets(emitter->layout, pointer, &distance) == root &&
                  (!distance || (object.kind == OBJECT_GLOBAL && (uint64_t)distance <= object.bytes));
    Marker member;
    bool has_member = member_of_argument(emitter, call, position, &member);
    if (inside && !has_member && (!local || local->needs_shadow)) return false;

    bool labelled = object.kind != OBJECT_HEAP && object_is_alive(procedure, &object, call);
    emit_before(emitter, call);
    store_word(emitter, table, offset + offsetof(MsafeOperand, base), root);
    if (labelled)
        store_word(emitter, table, offset + offsetof(MsafeOperand, size), emit_object_size(emitter, &object));
    store_word(emitter, table, offset + offsetof(MsafeOperand, label),
               labelled ? label_of(emitter, object.definition) : LLVMConstNull(emitter->ptr));
    describe_member(emitter, has_member ? &member : NULL, table, offset + offsetof(MsafeOperand, member));
    return true;
}

/* Returns the size of the table that it filled; zero if none is needed. */
static size_t describe_arguments(Lookups *lookups, Value call, Value table) {
    uint64_t present = 0;
    size_t offset = offsetof(MsafeOperands, operand);
    for (unsigned i = 0; i < LLVMGetNumArgOperands(call) && i < MAX_OPERANDS; i++) {
        if (!is_pointer(operand(call, i)) || call_attribute(call, i + 1, "byval") ||
            !describe_argument(lookups, call, i, table, offset))
            continue;
        present |= 1ULL << i;
        offset += sizeof(MsafeOperand);
    }
    if (!present) return 0;
    emit_before(lookups->emitter, call);
    store_word(lookups->emitter, table, offsetof(MsafeOperands, present), word(lookups->emitter, present));
    return offset;
}

static Value declare(Emitter *emitter, const char *prefix, const char *name, LLVMTypeRef type) {
    const char *full_name = arena_print(&emitter->arena, "%s%s", prefix, name);
    Value function = LLVMGetNamedFunction(emitter->module, full_name);
    return function ? function : LLVMAddFunction(emitter->module, full_name, type);
}

static LLVMTypeRef with_hidden_argument(Emitter *emitter, LLVMTypeRef type) {
    unsigned count = LLVMCountParamTypes(type) + 1;
    LLVMTypeRef *parameters = NEW_ARRAY(&emitter->arena, LLVMTypeRef, count);
    parameters[0] = emitter->ptr;
    LLVMGetParamTypes(type, parameters + 1);
    return LLVMFunctionType(LLVMGetReturnType(type), parameters, count, LLVMIsFunctionVarArg(type));
}

static void redirect(Emitter *emitter, const Redirection *redirection) {
    static const char *const passing[] = {"byval", "align", "signext", "zeroext"};
    Value call = redirection->call;
    unsigned count = LLVMGetNumArgOperands(call) + 1;
    Value *arguments = NEW_ARRAY(&emitter->arena, Value, count);
    arguments[0] = redirection->operands;
    for (unsigned i = 1; i < count; i++) arguments[i] = operand(call, i - 1);
    LLVMTypeRef type = with_hidden_argument(emitter, LLVMGetCalledFunctionType(call));
    Value wrapper = declare(emitter, MSAFE_LIBC_PREFIX, name_of(callee_of(call)), type);

    emit_before(emitter, call);
    Value wrapped = opcode_of(call) == LLVMInvoke
                        ? LLVMBuildInvoke2(emitter->builder, type, wrapper, arguments, count,
                                           LLVMGetNormalDest(call), LLVMGetUnwindDest(call), "")
                        : LLVMBuildCall2(emitter->builder, type, wrapper, arguments, count, "");
    for (unsigned i = 1; i < count; i++)
        for (size_t kind = 0; kind < sizeof passing / sizeof *passing; kind++) {
            LLVMAttributeRef attribute = call_attribute(call, i, passing[kind]);
            if (attribute) LLVMAddCallSiteAttribute(wrapped, i + 1, attribute);
        }
    add_attribute(wrapped, "nomerge");
    if (opcode_of(call) == LLVMCall) LLVMSetTailCallKind(wrapped, LLVMTailCallKindNoTail);
    LLVMReplaceAllUsesWith(call, wrapped);
    LLVMInstructionEraseFromParent(call);
}

/* The access after the last wrapped one of `first`'s call. */
static Access *end_of_call(const Procedure *procedure, Access *first) {
    Access *next = first + 1;
    while (first->wrapped && next != procedure->accesses.items + procedure->accesses.count && next->wrapped &&
           next->at == first->at)
        next++;
    return next;
}

static bool needs_wrapper(const Procedure *procedure, const Access *first, const Access *end) {
    const Contract *contract = contract_of_call(first->at);
    bool follows = contract->flags & CONTRACT_FOLLOWS_POINTERS || strchr(contract->signature, '.');
    for (const Access *access = first; access < end; access++) {
        if (access_has_test(access)) return true;
        follows &= !format_is_safe(procedure, access);
    }
    if (follows || call_has_member_argument(first->at)) return true;
    return contract->flags & CONTRACT_NO_OVERLAP &&
           (end - first < 2 || !are_distinct_objects(procedure, first[0].pointer, first[1].pointer));
}

void choose_wrapped_calls(Procedure *procedure) {
    Access *end = procedure->accesses.items + procedure->accesses.count;
    for (Access *first = procedure->accesses.items, *next; first != end; first = next) {
        next = end_of_call(procedure, first);
        if (!first->wrapped || !needs_wrapper(procedure, first, next)) continue;
        for (Access *access = first; access < next; access++)
            if (access->verdict != VERDICT_CHECKED)
                set_verdict(access, VERDICT_CHECKED, NULL, "the call has more to check");
    }
}

void wrap_libc_calls(Lookups *lookups, bool audit) {
    Emitter *emitter = lookups->emitter;
    Procedure *procedure = lookups->procedure;
    Value table = emit_alloca(emitter, procedure->flow.function, emitter->i8, _Alignof(MsafeOperands));
    size_t table_size = 0;
    LIST(Redirection) redirections = {0};
    Access *end = procedure->accesses.items + procedure->accesses.count;
    for (Access *first = procedure->accesses.items; first != end; first = end_of_call(procedure, first)) {
        bool audited = audit && access_is_audited(first) && opcode_of(first->at) == LLVMCall;
        if (!first->wrapped || (first->verdict != VERDICT_CHECKED && !audited)) continue;
        size_t size = describe_arguments(lookups, first->at, table);
        if (size > table_size) table_size = size;
        APPEND(&procedure->arena, redirections,
               (Redirection){first->at, size ? table : LLVMConstNull(emitter->ptr)});
        if (!audited) continue;
        emit_before(emitter, first->at);
        emit_audit(emitter, first->prover);
        emit_before(emitter, LLVMGetNextInstruction(first->at));
        emit_audit(emitter, NULL);
    }
    FOR_EACH (redirection, redirections) redirect(emitter, redirection);
    if (table_size)
        LLVMSetOperand(table, 0, word(emitter, table_size));
    else
        LLVMInstructionEraseFromParent(table);
}

static void redirect_address(Emitter *emitter, Value function) {
    ValueList calls_made = {0};
    size_t uses = 0;
    FOR_USES (use, function) {
        Value user = LLVMGetUser(use);
        uses++;
        if (is_call(user) && LLVMGetOperandUse(user, operand_count(user) - 1) == use)
            APPEND(&emitter->arena, calls_made, user);
    }
    if (uses == calls_made.count) return;
    LLVMReplaceAllUsesWith(function, declare(emitter, MSAFE_INDIRECT_PREFIX, name_of(function),
                                             LLVMGlobalGetValueType(function)));
    FOR_EACH (call, calls_made) LLVMSetOperand(*call, operand_count(*call) - 1, function);
}

/* Other units have redirected their calls of this name, and the runtime's wrappers are weak. */
static void override_wrappers(Emitter *emitter, Value function) {
    LLVMTypeRef type = LLVMGlobalGetValueType(function);
    if (LLVMIsFunctionVarArg(type)) return;
    Value wrapper =
        declare(emitter, MSAFE_LIBC_PREFIX, name_of(function), with_hidden_argument(emitter, type));
    Value *arguments = NEW_ARRAY(&emitter->arena, Value, LLVMCountParams(wrapper));
    LLVMGetParams(wrapper, arguments);
    LLVMPositionBuilderAtEnd(emitter->builder, LLVMAppendBasicBlockInContext(emitter->context, wrapper, ""));
    LLVMSetCurrentDebugLocation2(emitter->builder, NULL);
    Value result =
        LLVMBuildCall2(emitter->builder, type, function, arguments + 1, LLVMCountParams(function), "");
    add_attribute(result, "nobuiltin");
    LLVMSetTailCall(result, true);
    LLVMBuildRet(emitter->builder, LLVMGetReturnType(type) == emitter->none ? NULL : result);
    Value indirect =
        LLVMAddAlias2(emitter->module, type, 0, function,
                      arena_print(&emitter->arena, MSAFE_INDIRECT_PREFIX "%s", name_of(function)));
    LLVMSetVisibility(wrapper, LLVMGetVisibility(function));
    LLVMSetVisibility(indirect, LLVMGetVisibility(function));
}

static void replace_declaration(Emitter *emitter, const char *name, const char *stand_in) {
    Value function = LLVMGetNamedFunction(emitter->module, name);
    if (function && LLVMIsDeclaration(function))
        LLVMReplaceAllUsesWith(function, declare(emitter, "", stand_in, LLVMGlobalGetValueType(function)));
}

void redirect_libc_functions(Emitter *emitter) {
    FOR_FUNCTIONS (function, emitter->module) {
        if (contract_of_function(function)) redirect_address(emitter, function);
        if (contract_replaced_by(function)) override_wrappers(emitter, function);
    }
    replace_declaration(emitter, "pthread_create", MSAFE_THREAD_CREATE);
    replace_declaration(emitter, "thrd_create", MSAFE_C11_THREAD_CREATE);
}
