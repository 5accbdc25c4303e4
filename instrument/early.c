/* instrument/early.c: marks functions while the user's exemptions can still be told from inlined code. */
#include "instrument/early.h"

#include "instrument/bridge.h"
#include "instrument/resolvers.h"
#include "static/access.h"
#include "static/object.h"

#include <string.h>

static bool is_exemption(Value annotation) {
    Value text = LLVMIsAGlobalVariable(operand(annotation, 1));
    size_t length = 0;
    return text && LLVMIsAConstantDataSequential(LLVMGetInitializer(text)) &&
           strcmp(LLVMGetAsString(LLVMGetInitializer(text), &length), EXEMPT_ANNOTATION) == 0;
}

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
        if (!is_exemption(annotation))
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
