/* instrument/objects/globals.c: builds the unit's MsafeUnit, and the functions that hand it over.
 * Invariant: a unit describes only its own storage, even where the linker prefers another definition. */
#include "instrument/objects/globals.h"

#include "instrument/bridge/bridge.h"
#include "instrument/checks/moves.h"
#include "instrument/emit/label.h"
#include "runtime/abi.h"
#include "static/bridge.h"
#include "static/object.h"

enum { PRIORITY = 1 }; /* before the program's constructors, and after its destructors */

typedef struct {
    Emitter *emitter;
    Value record;
    ValueList globals, strays;
    Value describer; /* of the thread-locals; null if there are none */
} Unit;

ValueList globals_with_bounds(Emitter *emitter) {
    ValueList globals = {0};
    FOR_GLOBALS (global, emitter->module)
        if (global_has_own_bounds(global) && !starts_with(name_of(global), "__llvm"))
            APPEND(&emitter->arena, globals, global);
    return globals;
}

static void find_strays(Unit *unit, Value constant) {
    Emitter *emitter = unit->emitter;
    if (LLVMIsAConstantStruct(constant) || LLVMIsAConstantArray(constant) ||
        LLVMIsAConstantVector(constant) || opcode_of(constant) == LLVMPtrToInt) {
        for (unsigned i = 0; i < operand_count(constant); i++) find_strays(unit, operand(constant, i));
        return;
    }
    int64_t offset = 0;
    Value origin = is_pointer(constant) ? strip_constant_offsets(emitter->layout, constant, &offset) : NULL;
    if (!offset || !LLVMIsAGlobalVariable(origin) || LLVMIsThreadLocal(origin)) return;
    LLVMTypeRef type = LLVMGlobalGetValueType(origin);
    if (LLVMTypeIsSized(type) && (uint64_t)offset <= LLVMABISizeOfType(emitter->layout, type)) return;
    APPEND(&emitter->arena, unit->strays,
           LLVMConstStructInContext(emitter->context, VALUES(origin, constant), false));
}

/* Returns the new global. */
static Value pad(Emitter *emitter, Value global, uint64_t size) {
    Value padding = LLVMConstNull(LLVMArrayType2(emitter->i8, msafe_span(size) - size));
    Value contents =
        LLVMConstStructInContext(emitter->context, VALUES(LLVMGetInitializer(global), padding), true);
    Value padded = LLVMAddGlobal(emitter->module, LLVMTypeOf(contents), "");
    unsigned alignment = LLVMPreferredAlignmentOfGlobal(emitter->layout, global);
    LLVMSetInitializer(padded, contents);
    bridge_copy_global_attributes(padded, global);
    LLVMSetAlignment(padded, alignment > MSAFE_GRANULE ? alignment : MSAFE_GRANULE);
    LLVMSetUnnamedAddress(padded, LLVMNoUnnamedAddr); /* merged with an equal one, it would have two sizes */
    LLVMReplaceAllUsesWith(global, padded);
    LLVMDeleteGlobal(global);
    return padded;
}

static Value own_storage(Emitter *emitter, Value global) {
    if (bridge_is_final_definition(global)) return global;
    Value alias = LLVMAddAlias2(emitter->module, LLVMGlobalGetValueType(global), 0, global, "msafe.own");
    LLVMSetLinkage(alias, LLVMPrivateLinkage);
    LLVMSetThreadLocalMode(alias, LLVMGetThreadLocalMode(global));
    return alias;
}

/* Leaves the emitter before the function's return. */
static Value add_function(Emitter *emitter, const char *name) {
    Value function = LLVMAddFunction(emitter->module, name, LLVMFunctionType(emitter->none, NULL, 0, false));
    LLVMSetLinkage(function, LLVMInternalLinkage);
    add_attribute(function, "nounwind");
    LLVMPositionBuilderAtEnd(emitter->builder, LLVMAppendBasicBlockInContext(emitter->context, function, ""));
    LLVMSetCurrentDebugLocation2(emitter->builder, NULL);
    emit_before(emitter, LLVMBuildRetVoid(emitter->builder));
    return function;
}

static void describe_thread_local(Unit *unit, Value storage, uint64_t size, Value label) {
    Emitter *emitter = unit->emitter;
    if (!unit->describer) unit->describer = add_function(emitter, "msafe.thread_locals");
    Value address = emit_call(emitter, emitter->ptr, "llvm.threadlocal.address.p0", VALUES(storage));
    emit_call(emitter, emitter->none, RUNTIME(__msafe_thread_local),
              VALUES(unit->record, address, word(emitter, size), label));
}

static void describe(Unit *unit, Value global) {
    Emitter *emitter = unit->emitter;
    uint64_t size = LLVMABISizeOfType(emitter->layout, LLVMGlobalGetValueType(global));
    global = pad(emitter, global, size);
    Value storage = own_storage(emitter, global);
    if (LLVMIsThreadLocal(global))
        describe_thread_local(unit, storage, size, label_of(emitter, global));
    else
        APPEND(&emitter->arena, unit->globals, object_record(emitter, storage, size, global));
}

static Value add_table(Emitter *emitter, const char *name, const ValueList *rows) {
    if (!rows->count) return LLVMConstNull(emitter->ptr);
    return add_constant(emitter, name, LLVMConstArray2(LLVMTypeOf(rows->items[0]), rows->items, rows->count));
}

void register_unit(Emitter *emitter, const ValueList *globals, unsigned flags) {
    LLVMTypeRef fields[] = {emitter->ptr, emitter->ptr, emitter->i64, emitter->ptr,
                            emitter->i64, emitter->ptr, emitter->i64, emitter->ptr};
    _Static_assert(sizeof fields / sizeof *fields * sizeof(uint64_t) == sizeof(MsafeUnit),
                   "a word for each field");
    Unit unit = {.emitter = emitter};
    FOR_GLOBALS (global, emitter->module)
        if (LLVMGetInitializer(global)) find_strays(&unit, LLVMGetInitializer(global));
    Value strays = add_table(emitter, "msafe.strays", &unit.strays);
    unit.record = LLVMAddGlobal(
        emitter->module,
        LLVMStructTypeInContext(emitter->context, fields, sizeof fields / sizeof *fields, false),
        "msafe.unit");
    FOR_EACH (global, *globals) describe(&unit, *global);

    Value null = LLVMConstNull(emitter->ptr);
    LLVMSetLinkage(unit.record, LLVMPrivateLinkage);
    LLVMSetInitializer(
        unit.record,
        LLVMConstStructInContext(
            emitter->context,
            VALUES(null, add_table(emitter, "msafe.globals", &unit.globals),
                   word(emitter, unit.globals.count), strays, word(emitter, unit.strays.count),
                   unit.describer ? unit.describer : null, word(emitter, flags), follow_switch(emitter)),
            false));
    bridge_add_constructor(add_function(emitter, "msafe.register"), PRIORITY);
    emit_call(emitter, emitter->none, MSAFE_REGISTER_UNIT, VALUES(unit.record));
    bridge_add_destructor(add_function(emitter, "msafe.unregister"), PRIORITY);
    emit_call(emitter, emitter->none, RUNTIME(__msafe_unregister_unit), VALUES(unit.record));
}
