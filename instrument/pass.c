/* instrument/pass.c: the two passes, as lists of steps. The first runs before the optimizer. The second runs
 * after it, so that the checks stand in the way of no inlining or vectorization. */
#include "instrument/account.h"
#include "instrument/bridge/bridge.h"
#include "instrument/checks/checks.h"
#include "instrument/checks/libc.h"
#include "instrument/checks/member_checks.h"
#include "instrument/checks/moves.h"
#include "instrument/deferral.h"
#include "instrument/early/early.h"
#include "instrument/early/warnings.h"
#include "instrument/loops/hoist.h"
#include "instrument/objects/frames.h"
#include "instrument/objects/globals.h"
#include "instrument/prepare/prepare.h"
#include "instrument/shared/flags.h"
#include "static/loans.h"
#include "static/prove.h"
#include "static/stack_scan.h"
#include "static/taint.h"

#include <string.h>

void msafe_before_optimizer(LLVMModuleRef module, bool optimizing, const char *const *options, size_t count) {
    if (is_deferred(module)) resume_units(module);
    if (is_deferred(module) || is_done(module)) return;
    Emitter emitter = emitter_open(module);
    Flags flags = flags_parse(optimizing, options, count);
    mark_functions(&emitter);
    mark_accesses(&emitter, &flags);
    emitter_close(&emitter);
}

/* What the optimizer inferred about a function's effects is false once it has checks. */
static void drop_inferred_attributes(Value function) {
    static const char *const names[] = {"memory", "willreturn", "nofree", "nosync", "speculatable"};
    for (size_t i = 0; i < sizeof names / sizeof *names; i++)
        LLVMRemoveEnumAttributeAtIndex(function, FUNCTION_INDEX, attribute_kind(names[i]));
}

/* The inline test adds three terms, which is one instruction unless LLVM believes that to be slow. */
static void allow_three_term_sums(Emitter *emitter, Value function) {
    static const char key[] = "target-features";
    LLVMAttributeRef given = function_attribute(function, FUNCTION_INDEX, key);
    unsigned length = 0;
    const char *features = given ? LLVMGetStringAttributeValue(given, &length) : "";
    features = arena_print(&emitter->arena, "%.*s%s-slow-3ops-lea", (int)length, features, length ? "," : "");
    LLVMAddAttributeAtIndex(
        function, FUNCTION_INDEX,
        LLVMCreateStringAttribute(emitter->context, key, strlen(key), features, strlen(features)));
}

static void set_attributes(Emitter *emitter, Value function) {
    static const char key[] = "frame-pointer";
    static const char value[] = "non-leaf";
    LLVMAttributeRef kept = function_attribute(function, FUNCTION_INDEX, key);
    unsigned length = 0;
    if (!kept || !starts_with(LLVMGetStringAttributeValue(kept, &length), "all"))
        LLVMAddAttributeAtIndex(
            function, FUNCTION_INDEX,
            LLVMCreateStringAttribute(emitter->context, key, strlen(key), value, strlen(value)));
    add_attribute(function, "noredzone");        /* the slow path takes its arguments there */
    add_attribute(function, "sanitize_address"); /* or link-time inlining could bring them into a red zone */
    allow_three_term_sums(emitter, function);
    drop_inferred_attributes(function);
    mark_function_done(function);
}

/* A tail call would take the place that a report should name off the stack. */
static void finish_calls(Procedure *procedure) {
    ValueList instructions = instructions_of(&procedure->arena, procedure->flow.function);
    FOR_EACH (call, instructions) {
        if (calls(*call, PSEUDO_PREFIX))
            LLVMInstructionEraseFromParent(*call);
        else if (opcode_of(*call) == LLVMCall && call_may_report(*call) &&
                 LLVMGetTailCallKind(*call) == LLVMTailCallKindTail)
            LLVMSetTailCallKind(*call, LLVMTailCallKindNoTail);
    }
}

static bool is_huge(const Procedure *procedure) {
    enum { MAX_BRANCHING_ACCESSES = 8000 };
    size_t unproved = 0;
    FOR_EACH (access, procedure->accesses) unproved += access->verdict != VERDICT_PROVED;
    return unproved > MAX_BRANCHING_ACCESSES;
}

static ValueList placed_instructions(Procedure *procedure) {
    ValueList instructions = {0};
    FOR_EACH (block, procedure->flow.blocks)
        FOR_INSTRUCTIONS (instruction, block->ref)
            if (flow_place(&procedure->flow, instruction))
                APPEND(&procedure->arena, instructions, instruction);
    return instructions;
}

static void instrument(Emitter *emitter, Procedure *procedure, const Flags *flags, const Map *lent,
                       Account *account) {
    StackUse stack_use = stack_use_of(procedure);
    bool pruning = flags->prune != PRUNE_NONE;
    emitter->flat = is_huge(procedure);
    bool may_copy =
        pruning && !emitter->flat && !function_attribute(procedure->flow.function, FUNCTION_INDEX, "optsize");
    Map copies = may_copy ? hoist_checks(emitter, procedure) : (Map){0};
    loans_apply(lent, procedure);
    CheckList checks = plan_checks(procedure, pruning);
    Lookups lookups = {.emitter = emitter,
                       .procedure = procedure,
                       .sources = sources_find(emitter, procedure),
                       .may_scan_stack = stack_use.may_scan,
                       .on_the_spot = !pruning};
    choose_wrapped_calls(procedure);
    ValueList instructions = placed_instructions(procedure);
    emit_checks(&lookups, &checks, &instructions, flags->audit);
    emit_moves(&lookups, &checks, &instructions);
    account_for(account, emitter, procedure, &copies);
    emit_member_checks(&lookups);
    wrap_libc_calls(&lookups, flags->audit);
    remove_markers(emitter, procedure->flow.function);
    move_locals_to_frames(emitter, procedure, stack_use.is_landmark);
    FOR_EACH (instruction, stack_use.exposures) {
        emit_before(emitter, *instruction);
        emit_call(emitter, emitter->none, RUNTIME(__msafe_stack_exposed), NULL, 0);
    }
    emit_detours(emitter);
    finish_calls(procedure);
    set_attributes(emitter, procedure->flow.function);
}

void msafe_after_optimizer(LLVMModuleRef module, bool optimizing, const char *const *options, size_t count) {
    if (is_done(module)) return;
    Emitter emitter = emitter_open(module);
    Flags flags = is_deferred(module) ? deferred_flags(&emitter, options, count)
                                      : flags_parse(optimizing, options, count);
    if (flags.warnings && !is_deferred(module)) warn_of_faults(&emitter);
    ValueList globals = globals_with_bounds(&emitter);
    FOR_FUNCTIONS (function, module)
        if (is_instrumented(function)) prepare_function(&emitter, function);

    Program program;
    program_read(&program, module);
    unsigned unit_flags = stack_flags_of(&program);
    (flags.tainted_only ? program_prove_tainted : program_prove)(&program, (PruneLevel)flags.prune);
    Map lent = flags.prune != PRUNE_NONE && !flags.audit ? loans_find(&program) : (Map){0};
    Account account = {.flags = &flags};
    FOR_EACH (procedure, program.procedures) instrument(&emitter, *procedure, &flags, &lent, &account);
    if (!is_deferred(module)) redirect_libc_functions(&emitter);
    if (program.procedures.count || globals.count) register_unit(&emitter, &globals, unit_flags);
    program_release(&program);

    mark_done(&emitter);
    account_close(&account, module);
    emitter_close(&emitter);
}
