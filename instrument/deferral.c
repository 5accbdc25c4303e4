/* instrument/deferral.c: carries a unit's flags, names and ownership of globals through the linker.
 * Invariant: a deferred unit refers to a symbol that nothing defines, and only the pass that adds the checks
 * removes that reference. So the unit cannot become part of a program unchecked. */
#include "instrument/deferral.h"

#include "instrument/bridge/bridge.h"
#include "instrument/emit/label.h"
#include "instrument/objects/globals.h"
#include "static/access.h"
#include "static/object.h"

#include <string.h>

static const char guard_name[] = "__msafe_lto_object_must_be_linked_by_msafe_cc";
static const char record_name[] = "msafe.deferred"; /* one a unit: the guard, options and globals */
static const char done_mark[] = "msafe.instrumented";
static const char name_key[] = "msafe.name";

bool is_deferred(LLVMModuleRef module) {
    return LLVMGetNamedGlobal(module, guard_name) != NULL;
}

bool is_done(LLVMModuleRef module) {
    return LLVMGetNamedMetadata(module, done_mark, strlen(done_mark)) && !is_deferred(module);
}

static bool is_record(Value global) {
    return starts_with(name_of(global), record_name);
}

/* A global that the record holds stays opaque to the linker's optimizer, which would otherwise drop the
 * stores to one that is never read, and fold the loads from one that is never written, those out of bounds
 * too. */
static void add_record(Emitter *emitter, const char *const *options, size_t count, const ValueList *globals) {
    Value guard = LLVMGetNamedGlobal(emitter->module, guard_name);
    if (!guard) guard = LLVMAddGlobal(emitter->module, emitter->i8, guard_name);
    LLVMSetVisibility(guard, LLVMHiddenVisibility); /* or a shared library could leave it undefined */
    ValueList fields = {0};
    APPEND(&emitter->arena, fields, guard);
    for (size_t i = 0; i < count; i++)
        APPEND(&emitter->arena, fields,
               LLVMConstStringInContext2(emitter->context, options[i], strlen(options[i]), false));
    FOR_EACH (global, *globals) APPEND(&emitter->arena, fields, *global);
    bridge_retain(add_constant(
        emitter, record_name, LLVMConstStructInContext(emitter->context, fields.items, fields.count, false)));
}

/* A linker drops the names of all but global values as it reads them, and labels are made from those. */
static void save_local_names(Emitter *emitter, Value function) {
    for (unsigned i = 0; i < LLVMCountParams(function); i++) {
        const char *name = name_of(LLVMGetParam(function, i));
        if (function_attribute(function, i + 1, "byval"))
            LLVMAddAttributeAtIndex(
                function, i + 1,
                LLVMCreateStringAttribute(emitter->context, name_key, strlen(name_key), name, strlen(name)));
    }
    FOR_BLOCKS (block, function)
        FOR_INSTRUCTIONS (instruction, block)
            if (LLVMIsAAllocaInst(instruction)) bridge_set_note(instruction, name_key, name_of(instruction));
}

static void restore_local_names(Value function) {
    for (unsigned i = 0; i < LLVMCountParams(function); i++) {
        LLVMAttributeRef saved = function_attribute(function, i + 1, name_key);
        unsigned length = 0;
        const char *name = saved ? LLVMGetStringAttributeValue(saved, &length) : NULL;
        if (name) LLVMSetValueName2(LLVMGetParam(function, i), name, length);
    }
    FOR_BLOCKS (block, function)
        FOR_INSTRUCTIONS (instruction, block) {
            size_t length = 0;
            const char *name = bridge_note(instruction, name_key, &length);
            if (name) LLVMSetValueName2(instruction, name, length);
        }
}

void defer_unit(Emitter *emitter, const char *const *options, size_t count) {
    ValueList globals = globals_with_bounds(emitter);
    FOR_EACH (global, globals) note_unit_file(emitter, *global);
    FOR_FUNCTIONS (function, emitter->module)
        if (is_instrumented(function)) save_local_names(emitter, function);
    add_record(emitter, options, count, &globals);
}

/* A global with no note of its file is plain, or has its bounds already. Later it could not be told from one
 * that the optimizer made for our code. */
void resume_units(LLVMModuleRef module) {
    size_t length = 0;
    FOR_GLOBALS (global, module)
        if (global_has_own_bounds(global) && !bridge_note(global, UNIT_FILE_NOTE, &length))
            add_metadata(global, EXEMPT_METADATA);
    LLVMContextSetDiscardValueNames(LLVMGetModuleContext(module), false);
    FOR_FUNCTIONS (function, module)
        if (is_instrumented(function)) restore_local_names(function);
}

Flags deferred_flags(Emitter *emitter, const char *const *options, size_t count) {
    LIST(const char *) all = {0};
    size_t length = 0;
    bool all_waive = true; /* one unit cannot give up another's checks */
    FOR_GLOBALS (global, emitter->module) {
        if (!is_record(global)) continue;
        size_t first = all.count;
        Value fields = LLVMGetInitializer(global);
        for (unsigned i = 0; i < operand_count(fields); i++)
            if (LLVMIsAConstantDataArray(operand(fields, i)))
                APPEND(&emitter->arena, all, LLVMGetAsString(operand(fields, i), &length));
        all_waive &=
            all.count > first && flags_parse(true, all.items + first, all.count - first).tainted_only;
    }
    if (!all_waive) APPEND(&emitter->arena, all, "no-tainted-only");
    for (size_t i = 0; i < count; i++) APPEND(&emitter->arena, all, options[i]);
    return flags_parse(true, all.items, all.count);
}

/* LLVM inlines only between functions that agree on this sanitizer, which asks nothing more of it than
 * sanitize_address does. Inlined into a finished function, a deferred one would never be checked. */
void mark_function_done(Value function) {
    LLVMRemoveStringAttributeAtIndex(function, FUNCTION_INDEX, INSTRUMENT_ATTRIBUTE,
                                     strlen(INSTRUMENT_ATTRIBUTE));
    add_attribute(function, "sanitize_hwaddress");
}

void mark_done(Emitter *emitter) {
    LLVMGetOrInsertNamedMetadata(emitter->module, done_mark, strlen(done_mark));
    if (!is_deferred(emitter->module)) return;
    ValueList records = {0};
    FOR_GLOBALS (global, emitter->module) {
        LLVMGlobalEraseMetadata(global, metadata_kind(global, UNIT_FILE_NOTE));
        if (is_record(global)) APPEND(&emitter->arena, records, global);
    }
    bridge_delete_retained(records.items, records.count);
    LLVMDeleteGlobal(LLVMGetNamedGlobal(emitter->module, guard_name));
}
