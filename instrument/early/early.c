/* instrument/early/early.c: marks functions and their accesses while those are still as the user wrote them,
 * and looks after the markers while the optimizer runs. */
#include "instrument/early/early.h"

#include "instrument/bridge/bridge.h"
#include "instrument/early/keep.h"
#include "instrument/early/members.h"
#include "instrument/early/resolvers.h"
#include "instrument/early/settle.h"
#include "instrument/early/warnings.h"
#include "instrument/emit/label.h"
#include "static/access.h"
#include "static/object.h"

#include <string.h>

/* An annotation keeps its function alive and makes its address look taken, so ours are removed. */
static void apply_exemptions(Emitter *emitter) {
    static const char name[] = "llvm.global.annotations";
    Value table = LLVMGetNamedGlobal(emitter->module, name);
    if (!table) return;
    Value annotations = LLVMGetInitializer(table);
    ValueList others = {0};
    for (unsigned i = 0; i < operand_count(annotations); i++) {
        Value annotation = operand(annotations, i);
        Value subject = operand(annotation, 0);
        if (strcmp(annotation_text(annotation), EXEMPT_ANNOTATION) != 0)
            APPEND(&emitter->arena, others, annotation);
        else if (LLVMIsAFunction(subject))
            add_attribute(subject, UNCHECKED_ATTRIBUTE);
        else if (LLVMIsAGlobalVariable(subject))
            add_metadata(subject, EXEMPT_METADATA);
    }
    LLVMDeleteGlobal(table);
    if (!others.count) return;
    annotations = LLVMConstArray2(LLVMTypeOf(others.items[0]), others.items, others.count);
    table = LLVMAddGlobal(emitter->module, LLVMTypeOf(annotations), name);
    LLVMSetInitializer(table, annotations);
    LLVMSetLinkage(table, LLVMAppendingLinkage);
    LLVMSetSection(table, "llvm.metadata");
}

/* always_inline carries an exempt function's code into checked ones. */
static void exempt_instructions(Value function) {
    FOR_BLOCKS (block, function)
        FOR_INSTRUCTIONS (instruction, block)
            if (opcode_of(instruction) == LLVMLoad || opcode_of(instruction) == LLVMStore ||
                opcode_of(instruction) == LLVMAtomicRMW || opcode_of(instruction) == LLVMAtomicCmpXchg ||
                is_call(instruction))
                add_metadata(instruction, "nosanitize");
}

/* Two calls that were merged into one could not be told apart in a report. */
static void keep_call_sites(Value function) {
    FOR_BLOCKS (block, function)
        FOR_INSTRUCTIONS (instruction, block)
            if (call_may_report(instruction)) add_attribute(instruction, "nomerge");
}

void mark_functions(Emitter *emitter) {
    apply_exemptions(emitter);
    prepare_ifunc_resolvers(emitter);
    FOR_FUNCTIONS (function, emitter->module) {
        if (LLVMIsDeclaration(function) || function_attribute(function, FUNCTION_INDEX, "naked")) continue;
        bool disabled = function_attribute(function, FUNCTION_INDEX, "disable_sanitizer_instrumentation");
        if (!disabled) add_attribute(function, INSTRUMENT_ATTRIBUTE);
        if (disabled || function_attribute(function, FUNCTION_INDEX, UNCHECKED_ATTRIBUTE)) {
            exempt_instructions(function);
            continue;
        }
        /* LLVM neither widens nor speculates loads under this attribute, and inlines only like into like. */
        add_attribute(function, "sanitize_address");
        keep_call_sites(function);
    }
}

/* Returns a twin of the slot, which has taken over its loads. */
static Value add_twin(Emitter *emitter, Value function, Value slot) {
    Value twin = emit_alloca(emitter, function, emitter->ptr, sizeof(void *));
    ValueList users = {0};
    FOR_USES (use, slot) APPEND(&emitter->arena, users, LLVMGetUser(use));
    FOR_EACH (user, users) {
        if (opcode_of(*user) == LLVMLoad) LLVMSetOperand(*user, 0, twin);
        if (opcode_of(*user) != LLVMStore) continue;
        emit_before(emitter, *user);
        LLVMBuildStore(emitter->builder, operand(*user, 0), twin);
        add_metadata(*user, UNREAD_STORE_METADATA);
    }
    return twin;
}

/* Unoptimized code passes every pointer through a stack slot, which would hide its root. The loads are
 * forwarded, and the stores stay for the debugger. After a longjmp only the slots would be right. */
static void forward_pointer_variables(Emitter *emitter, Value function) {
    ValueList slots = {0};
    FOR_BLOCKS (block, function)
        FOR_INSTRUCTIONS (instruction, block) {
            if (call_returns_twice(instruction)) return;
            if (LLVMIsAAllocaInst(instruction) && block == LLVMGetEntryBasicBlock(function) &&
                LLVMGetAllocatedType(instruction) == emitter->ptr && bridge_is_promotable(instruction))
                APPEND(&emitter->arena, slots, instruction);
        }
    FOR_EACH (slot, slots) *slot = add_twin(emitter, function, *slot);
    if (slots.count) bridge_promote(slots.items, slots.count);
}

/* The optimizer's own first step would, at the same time, delete the accesses that this shows to be wrong. */
static void promote_variables(Emitter *emitter, Value function) {
    ValueList slots = {0};
    FOR_INSTRUCTIONS (instruction, LLVMGetEntryBasicBlock(function))
        if (LLVMIsAAllocaInst(instruction) && bridge_is_promotable(instruction))
            APPEND(&emitter->arena, slots, instruction);
    if (slots.count) bridge_promote(slots.items, slots.count);
}

static bool only_returns_after(Value instruction) {
    enum { FURTHEST = 64 };
    for (int distance = 0; distance < FURTHEST && opcode_of(instruction) != LLVMRet; distance++) {
        if (is_one_way_branch(instruction))
            instruction = LLVMGetFirstInstruction(LLVMGetSuccessor(instruction, 0));
        else if (calls(instruction, "llvm.lifetime.end") || only_computes(instruction))
            instruction = LLVMGetNextInstruction(instruction);
        else
            break;
    }
    return opcode_of(instruction) == LLVMRet;
}

/* Once a function is inlined, its return looks like the end of any other scope. */
static void note_outer_locals(Value function) {
    FOR_INSTRUCTIONS (local, LLVMGetEntryBasicBlock(function)) {
        if (!LLVMIsAAllocaInst(local)) continue;
        bool outer = true;
        FOR_USES (use, local)
            outer &= !calls(LLVMGetUser(use), "llvm.lifetime.end") || only_returns_after(LLVMGetUser(use));
        if (outer) add_metadata(local, OUTER_METADATA);
    }
}

void mark_accesses(Emitter *emitter, const Flags *flags) {
    FOR_FUNCTIONS (function, emitter->module) {
        if (!is_instrumented(function)) continue;
        exempt_unevaluated_operands(function);
        (is_optimized(function) ? promote_variables : forward_pointer_variables)(emitter, function);
        if (flags->subobject && is_checked(function)) mark_member_accesses(emitter, function);
    }
    remove_field_annotations(emitter);
    FOR_FUNCTIONS (function, emitter->module) {
        if (!is_checked(function)) continue;
        if (is_optimized(function)) {
            note_outer_locals(function);
            keep_accesses(emitter, function);
        }
        if (flags->warnings) note_evident_faults(emitter, function);
    }
}

bool msafe_while_optimizing(LLVMValueRef function, Stage stage, Evolution *evolution) {
    if (!is_checked(function)) return false;
    Emitter emitter = emitter_open(LLVMGetGlobalParent(function));
    bool unblocked = stage != STAGE_SIMPLIFIED && keep_accesses(&emitter, function);
    unblocked |= drop_safe_markers(&emitter, function, stage == STAGE_SIMPLIFYING ? NULL : evolution);
    if (stage == STAGE_VECTORIZING) {
        unblocked |= clear_markers(&emitter, function, evolution);
        /* Unrolling would multiply the checks, and add a loop for the rest that is too short to guard. */
        evolution_keep_loops_rolled(evolution);
    }
    emitter_close(&emitter);
    return unblocked;
}
