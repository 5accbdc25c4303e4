/* instrument/verifiable.c: the early pass and the preparation of msafe-cc, with the program closed around its
 * entry in between. */
#include "instrument/verifiable.h"

#include "instrument/bridge/bridge.h"
#include "instrument/checks/member_checks.h"
#include "instrument/early/early.h"
#include "instrument/early/keep.h"
#include "instrument/early/members.h"
#include "instrument/prepare/prepare.h"
#include "instrument/prepare/untangle.h"
#include "static/verify/claim.h"
#include "static/verify/spec.h"

#include <dlfcn.h>
#include <gnu/lib-names.h>
#include <llvm-c/Comdat.h>
#include <llvm-c/DebugInfo.h>
#include <llvm-c/Transforms/PassBuilder.h>
#include <string.h>

static void remove_attribute(Value function, const char *name) {
    LLVMRemoveEnumAttributeAtIndex(function, FUNCTION_INDEX, attribute_kind(name));
}

/* Without lines of its own, inlined code takes those of its call. */
void mark_contracts(LLVMModuleRef module) {
    LLVMStripModuleDebugInfo(module);
    FOR_FUNCTIONS (function, module) {
        if (LLVMIsDeclaration(function)) continue;
        add_attribute(function, CONTRACT_ATTRIBUTE);
        if (LLVMGetLinkage(function) == LLVMExternalLinkage) LLVMSetLinkage(function, LLVMLinkOnceAnyLinkage);
    }
}

static bool is_libc_name(Value global) {
    static void *libraries[2];
    if (!libraries[0]) {
        libraries[0] = dlopen(LIBC_SO, RTLD_LAZY);
        libraries[1] = dlopen(LIBM_SO, RTLD_LAZY);
    }
    for (size_t i = 0; i < sizeof libraries / sizeof *libraries; i++)
        if (libraries[i] && dlsym(libraries[i], name_of(global))) return true;
    return false;
}

static bool has_foreign_code(LLVMModuleRef module) {
    size_t assembly_length = 0;
    LLVMGetModuleInlineAsm(module, &assembly_length);
    FOR_FUNCTIONS (function, module) {
        if (LLVMIsDeclaration(function) && LLVMGetFirstUse(function) && !LLVMGetIntrinsicID(function) &&
            !starts_with(name_of(function), SPEC_PREFIX) && !is_libc_name(function))
            return true;
        FOR_BLOCKS (block, function)
            FOR_INSTRUCTIONS (at, block)
                if (is_call(at) && LLVMIsAInlineAsm(LLVMGetCalledValue(at))) return true;
    }
    return assembly_length != 0;
}

static void make_final(Value global, bool exported) {
    LLVMSetComdat(global, NULL);
    LLVMSetVisibility(global, LLVMDefaultVisibility);
    LLVMSetLinkage(global, exported ? LLVMExternalLinkage : LLVMInternalLinkage);
    if (exported) LLVMSetVisibility(global, LLVMProtectedVisibility);
}

/* libc calls an allocator that the program defines in place of its own, and the code generator calls the
 * rest. */
static bool is_called_unseen(Value function) {
    static const char *const names[] = {"malloc", "calloc", "realloc", "free", "memcpy", "memmove", "memset"};
    if (LLVMGetLinkage(function) == LLVMAvailableExternallyLinkage ||
        function_attribute(function, FUNCTION_INDEX, CONTRACT_ATTRIBUTE))
        return false;
    for (size_t i = 0; i < sizeof names / sizeof *names; i++)
        if (strcmp(name_of(function), names[i]) == 0) return true;
    return false;
}

/* libc uses the variables that the program defines in place of its own, and a named section can be read
 * whole. */
static void close_program(LLVMModuleRef module, Value entry) {
    bool foreign = has_foreign_code(module);
    FOR_FUNCTIONS (function, module)
        if (function == entry || (!LLVMIsDeclaration(function) && !has_local_linkage(function)))
            make_final(function, function == entry || is_called_unseen(function));
    FOR_GLOBALS (global, module)
        if (!LLVMIsDeclaration(global) && !has_local_linkage(global) &&
            LLVMGetLinkage(global) != LLVMAppendingLinkage)
            make_final(global, foreign || is_libc_name(global) || has_named_section(global));
}

/* Promotion would take a variable that was never set for whichever value suits it. */
static void leave_unset(Emitter *emitter, Value variable, Value position) {
    emit_before(emitter, position);
    Value unset = LLVMBuildFreeze(emitter->builder, LLVMGetUndef(LLVMGetAllocatedType(variable)), "");
    LLVMBuildStore(emitter->builder, unset, variable);
}

/* After a longjmp, only memory would hold the latest values. */
static void promote(Emitter *emitter, Value function) {
    FOR_BLOCKS (block, function)
        FOR_INSTRUCTIONS (at, block)
            if (call_returns_twice(at)) return;
    ValueList variables = {0};
    FOR_INSTRUCTIONS (at, LLVMGetEntryBasicBlock(function))
        if (LLVMIsAAllocaInst(at) && bridge_is_promotable(at)) APPEND(&emitter->arena, variables, at);
    FOR_EACH (variable, variables) leave_unset(emitter, *variable, LLVMGetNextInstruction(*variable));
    if (variables.count) bridge_promote(variables.items, variables.count);
    ValueList instructions = instructions_of(&emitter->arena, function);
    FOR_EACH (at, instructions)
        if (opcode_of(*at) == LLVMFreeze && !LLVMGetFirstUse(*at)) LLVMInstructionEraseFromParent(*at);
}

static void run_pass(LLVMModuleRef module, const char *name) {
    LLVMPassBuilderOptionsRef options = LLVMCreatePassBuilderOptions();
    LLVMConsumeError(LLVMRunPasses(module, name, NULL, options));
    LLVMDisposePassBuilderOptions(options);
}

/* Intrinsics' headers have no lines either. Any other function stays a call, with its own claims. */
static void inline_contracts(LLVMModuleRef module) {
    FOR_FUNCTIONS (function, module) {
        if (LLVMIsDeclaration(function)) continue;
        remove_attribute(function, "optnone");
        if (function_attribute(function, FUNCTION_INDEX, CONTRACT_ATTRIBUTE)) {
            remove_attribute(function, "noinline");
            add_attribute(function, "alwaysinline");
        } else if (LLVMGetSubprogram(function)) {
            remove_attribute(function, "alwaysinline");
        }
    }
    run_pass(module, "always-inline");
}

static void emit_member(Emitter *emitter, const Marker *marker, Value position, int argument) {
    emit_before(emitter, position);
    emit_call(emitter, emitter->none, MEMBER_NAME,
              VALUES(marker->pointer, marker->size ? marker->size : word(emitter, 0), marker->base,
                     word(emitter, marker->kind == MARKER_TAIL ? NO_LIMIT : marker->limit),
                     word(emitter, argument), marker->label));
}

static void spell_out(Emitter *emitter, Value call) {
    Marker marker;
    if (calls(call, SPEC_MODIFIES)) {
        emit_before(emitter, call);
        emit_probe(emitter, operand(call, 0), operand(call, 1), MSAFE_WRITE);
    } else if (is_marker(call)) {
        marker = marker_read(emitter, call);
        if (marker.kind != MARKER_OPERAND && marker.label) emit_member(emitter, &marker, call, NO_OPERAND);
    }
    for (unsigned i = 0; i < LLVMGetNumArgOperands(call); i++)
        if (member_of_argument(emitter, call, i, &marker)) emit_member(emitter, &marker, call, (int)i);
}

void make_verifiable(LLVMModuleRef module, Value entry, bool subobject) {
    Emitter emitter = emitter_open(module);
    mark_functions(&emitter);
    close_program(module, entry);
    FOR_FUNCTIONS (function, module) {
        if (LLVMIsDeclaration(function) || function_attribute(function, FUNCTION_INDEX, "naked")) continue;
        if (!is_instrumented(function)) add_attribute(function, UNCHECKED_ATTRIBUTE);
        add_attribute(function, INSTRUMENT_ATTRIBUTE);
        exempt_unevaluated_operands(function);
        untangle_jumps(&emitter, function);
        promote(&emitter, function);
        if (subobject && is_checked(function)) mark_member_accesses(&emitter, function);
    }
    remove_field_annotations(&emitter);
    inline_contracts(module);
    run_pass(module, "lower-expect");
    FOR_FUNCTIONS (function, module) {
        if (!is_instrumented(function)) continue;
        ValueList instructions = instructions_of(&emitter.arena, function);
        FOR_EACH (at, instructions)
            if (is_call(*at)) spell_out(&emitter, *at);
        remove_markers(&emitter, function);
        prepare_function(&emitter, function);
    }
    emitter_close(&emitter);
}

void remove_unused(LLVMModuleRef module) {
    run_pass(module, "globaldce");
}
