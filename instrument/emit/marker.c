/* instrument/emit/marker.c: writes and reads markers. */
#include "instrument/emit/marker.h"

#include "static/object.h"
#include "static/roots.h"

#include <string.h>

static const char carrier[] = "llvm.sideeffect";

enum { FACT_KIND, FACT_USE, FACT_POINTER, FACT_SIZE, FACT_BASE, FACT_LIMIT, FACT_LABEL, FACT_COUNT };

Value emit_marker_call(Emitter *emitter, const Marker *marker) {
    enum { ONLY_INACCESSIBLE_MEMORY = 3 << 2 }; /* a bundle would otherwise count as reading all memory */
    Value null = LLVMConstNull(emitter->ptr);
    Value facts[FACT_COUNT] = {
        [FACT_KIND] = word(emitter, marker->kind),
        [FACT_USE] = word(emitter, marker->use),
        [FACT_POINTER] = marker->pointer,
        [FACT_SIZE] = marker->size,
        [FACT_BASE] = marker->label ? marker->base : null,
        [FACT_LIMIT] = word(emitter, marker->limit),
        [FACT_LABEL] = marker->label ? marker->label : null,
    };
    Value callee = LLVMGetIntrinsicDeclaration(emitter->module,
                                               LLVMLookupIntrinsicID(carrier, strlen(carrier)), NULL, 0);
    const char *tag = marker->captures ? "msafe" : "deopt"; /* the one bundle that does not capture */
    LLVMOperandBundleRef bundle = LLVMCreateOperandBundle(tag, strlen(tag), facts, FACT_COUNT);
    Value call = LLVMBuildCallWithOperandBundles(emitter->builder, LLVMGlobalGetValueType(callee), callee,
                                                 NULL, 0, &bundle, 1, "");
    LLVMDisposeOperandBundle(bundle);
    LLVMAddCallSiteAttribute(
        call, FUNCTION_INDEX,
        LLVMCreateEnumAttribute(emitter->context, attribute_kind("memory"), ONLY_INACCESSIBLE_MEMORY));
    add_attribute(call, "nomerge");
    return call;
}

void hold_value(Emitter *emitter, Value instruction, bool captures) {
    Value next = LLVMGetNextInstruction(instruction);
    while (next && LLVMIsAAllocaInst(next)) next = LLVMGetNextInstruction(next);
    if (!next) return;
    emit_before(emitter, next);
    emit_marker_call(emitter, &(Marker){.kind = MARKER_HOLD,
                                        .pointer = instruction,
                                        .size = word(emitter, 0),
                                        .captures = captures});
}

bool is_marker(Value value) {
    return LLVMIsACallInst(value) && operand_count(value) == FACT_COUNT + 1 && calls(value, carrier);
}

Marker marker_read(const Emitter *emitter, Value call) {
    Marker marker = {.kind = (MarkerKind)LLVMConstIntGetZExtValue(operand(call, FACT_KIND)),
                     .use = (MsafeUse)LLVMConstIntGetZExtValue(operand(call, FACT_USE)),
                     .pointer = operand(call, FACT_POINTER),
                     .size = operand(call, FACT_SIZE)};
    if (marker.kind == MARKER_OBJECT) {
        marker_find_object(emitter, &marker);
    } else if (marker.kind != MARKER_HOLD) {
        marker.base = operand(call, FACT_BASE);
        marker.limit = LLVMConstIntGetZExtValue(operand(call, FACT_LIMIT));
        marker.label = operand(call, FACT_LABEL);
    }
    return marker;
}

ValueList markers_of(Arena *arena, Value function) {
    ValueList markers = {0};
    FOR_BLOCKS (block, function)
        FOR_INSTRUCTIONS (instruction, block)
            if (is_marker(instruction)) APPEND(arena, markers, instruction);
    return markers;
}

/* The optimizer believes the size of a global that another module's may replace. */
void marker_find_object(const Emitter *emitter, Marker *marker) {
    marker->base = origin_of(marker->pointer, NULL, NULL);
    marker->limit = NO_LIMIT;
    if (!marker->base) return;
    KnownObject object = known_object(emitter->layout, marker->base);
    if (has_constant_size(&object))
        marker->limit = object.bytes;
    else if (LLVMIsAGlobalVariable(object.definition) && global_has_own_bounds(object.definition))
        marker->limit = LLVMABISizeOfType(emitter->layout, LLVMGlobalGetValueType(object.definition));
}

Linear marker_offset(const Emitter *emitter, const Marker *marker) {
    Linear offset = linear_of(emitter->layout, marker->pointer);
    Linear base = linear_of(emitter->layout, marker->base);
    if (linear_add(&offset, &base, -1)) return offset;
    return (Linear){.width = 64, .count = 2, .terms = {{marker->pointer, 1}, {marker->base, -1}}};
}

bool marker_last_offset(const Marker *marker, uint64_t *last) {
    int64_t size = 0;
    *last = INT64_MAX;
    if (marker->kind == MARKER_TAIL) return true;
    if (marker->limit == NO_LIMIT || !constant_integer(marker->size, &size)) return false;
    *last = marker->limit - size;
    return (uint64_t)size <= marker->limit;
}

bool marker_plainly_fits(const Emitter *emitter, const Marker *marker) {
    uint64_t last = 0;
    if (!marker_last_offset(marker, &last)) return false;
    Linear offset = marker_offset(emitter, marker);
    return !offset.count && (uint64_t)offset.constant <= last;
}
