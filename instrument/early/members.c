/* instrument/early/members.c: decides which accesses are held to an array member. It runs before any
 * inlining, so a pointer that has left its function has its whole object's bounds at every level.
 * Invariant: a pointer that may be meant for more than the member is not held to it. */
#include "instrument/early/members.h"

#include "instrument/bridge/bridge.h"
#include "instrument/emit/access.h"
#include "instrument/emit/label.h"
#include "instrument/emit/marker.h"
#include "static/access.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    Value address; /* the annotation */
    FieldFacts facts;
    const char *name;
} Field;

static bool read_field(Value value, Field *field) {
    if (!value || !calls(value, "llvm.ptr.annotation")) return false;
    const char *text = annotation_text(value);
    if (!starts_with(text, FIELD_ANNOTATION)) return false;
    char *rest = (char *)text + strlen(FIELD_ANNOTATION);
    for (size_t i = 0; i < FIELD_FACT_COUNT; i++) field->facts[i] = strtoull(rest, &rest, 10);
    field->address = value;
    field->name = rest + 1;
    return true;
}

/* The struct or union that the field is part of. */
static Value record_of(const Field *field) {
    Value address = operand(field->address, 0);
    bool selects = !field->facts[FIELD_IN_UNION] && LLVMIsAGetElementPtrInst(address);
    return selects ? operand(address, 0) : address;
}

static bool is_element_of_array(const Emitter *emitter, Value record, uint64_t size) {
    if (!LLVMIsAGetElementPtrInst(record)) return false;
    LLVMTypeRef type = LLVMGetGEPSourceElementType(record);
    return LLVMGetTypeKind(type) == LLVMArrayTypeKind && LLVMGetArrayLength2(type) > 1 &&
           LLVMABISizeOfType(emitter->layout, LLVMGetElementType(type)) == size;
}

/* Whether something is declared after the field, in its record or in one around that. */
static bool is_followed(const Emitter *emitter, const Field *field) {
    if (!field->facts[FIELD_IS_LAST] && !field->facts[FIELD_IN_UNION]) return true;
    uint64_t size = field->facts[FIELD_RECORD_SIZE];
    Field outer;
    if (!read_field(record_of(field), &outer)) return is_element_of_array(emitter, record_of(field), size);
    return outer.facts[FIELD_SIZE] == size && !outer.facts[FIELD_IN_UNION] && is_followed(emitter, &outer);
}

/* Returns false if the field is no array, or says nothing of how far its elements go. */
static bool take_bounds(const Emitter *emitter, const Field *field, Marker *marker) {
    const uint64_t *facts = field->facts;
    bool at_end = facts[FIELD_IS_LAST] || facts[FIELD_IN_UNION];
    if (facts[FIELD_LENGTH] < (at_end ? 2 : 1)) return false;
    marker->kind = is_followed(emitter, field) ? MARKER_MEMBER : MARKER_TAIL;
    marker->base = field->address;
    marker->limit = facts[facts[FIELD_IN_UNION] ? FIELD_RECORD_SIZE : FIELD_SIZE];
    return true;
}

typedef struct {
    const Emitter *emitter;
    const Field *field;
    bool leaves; /* the pointer is turned into one to the field's record, or to a record around that */
} Path;

/* Clang names the result of a subscript, which is never container_of. */
static void look_for_container(Value step, void *context) {
    Path *path = context;
    if (opcode_of(step) != LLVMGetElementPtr) return;
    LLVMTargetDataRef layout = path->emitter->layout;
    const uint64_t *facts = path->field->facts;
    LLVMTypeRef type = LLVMGetGEPSourceElementType(step);
    if (LLVMGetTypeKind(type) == LLVMStructTypeKind) {
        path->leaves |= LLVMABISizeOfType(layout, type) >= facts[FIELD_RECORD_SIZE];
    } else if (type == path->emitter->i8 && facts[FIELD_OFFSET] && !starts_with(name_of(step), "arrayidx")) {
        Linear own;
        path->leaves |=
            linear_of_step(layout, step, &own) && !own.count && own.constant == -(int64_t)facts[FIELD_OFFSET];
    }
}

static bool field_of_pointer(const Emitter *emitter, Value pointer, Field *field) {
    if (!read_field(origin_of(pointer, NULL, NULL), field)) return false;
    Path path = {emitter, field, false};
    origin_of(pointer, look_for_container, &path);
    return !path.leaves;
}

/* The call must stay as it is written, for its wrapper to find the marker. */
static void bind_to_call(Emitter *emitter, Value call, unsigned position) {
    add_attribute(call, "nobuiltin");
    LLVMAddCallSiteAttribute(
        call, position + 1,
        LLVMCreateStringAttribute(emitter->context, MEMBER_ATTRIBUTE, strlen(MEMBER_ATTRIBUTE), "", 0));
}

static void emit_unless_it_fits(Emitter *emitter, Marker marker, const Field *field) {
    if (marker.kind != MARKER_OPERAND && marker_plainly_fits(emitter, &marker)) return;
    marker.label = member_label(emitter, field->name);
    emit_marker_call(emitter, &marker);
}

/* A member may lie in an element of another, and then has to start within that one. */
static void mark_outer_members(Emitter *emitter, const Field *inner, MsafeUse use) {
    Marker marker = {.use = use, .pointer = operand(inner->address, 0), .size = word(emitter, 1)};
    for (Field field = *inner; field_of_pointer(emitter, operand(field.address, 0), &field);)
        if (take_bounds(emitter, &field, &marker)) emit_unless_it_fits(emitter, marker, &field);
}

/* A wrapper measures its own accesses, so all that can be tested here is where they start. */
static void mark_access(Emitter *emitter, const Access *access) {
    Field field;
    if (!field_of_pointer(emitter, access->pointer, &field)) return;
    emit_before(emitter, access->at);
    Marker marker = {.use = access->use, .pointer = access->pointer};
    if (take_bounds(emitter, &field, &marker) && (!access->wrapped || marker.kind == MARKER_TAIL)) {
        marker.size = access->wrapped ? word(emitter, 1) : emit_size(emitter, access);
        emit_unless_it_fits(emitter, marker, &field);
    }
    mark_outer_members(emitter, &field, access->use);
}

static void mark_operand(Emitter *emitter, Value call, unsigned position) {
    Marker marker = {.pointer = operand(call, position), .size = word(emitter, 0)};
    Field field;
    if (!is_pointer(marker.pointer) || !field_of_pointer(emitter, marker.pointer, &field) ||
        !take_bounds(emitter, &field, &marker) || marker.kind == MARKER_TAIL)
        return;
    marker.kind = MARKER_OPERAND;
    emit_before(emitter, call);
    emit_unless_it_fits(emitter, marker, &field);
    bind_to_call(emitter, call, position);
}

/* sscanf measures all of its input, though a format may need only a field of fixed width. */
static bool is_scanned(Value call, unsigned position) {
    const char *name = contract_of_call(call)->name;
    return position == 0 && (strstr(name, "sscanf") || strstr(name, "swscanf"));
}

static void mark_instruction(Emitter *emitter, Value at) {
    AccessList accesses = {0};
    accesses_append(&emitter->arena, emitter->layout, at, &accesses);
    FOR_EACH (access, accesses) mark_access(emitter, access);
    if (!accesses.count || !call_is_wrapped(at)) return;
    for (unsigned i = 0; i < LLVMGetNumArgOperands(at); i++)
        if (!is_scanned(at, i)) mark_operand(emitter, at, i);
}

static Value annotator(const Emitter *emitter) {
    return LLVMGetNamedFunction(emitter->module, "llvm.ptr.annotation.p0.p0");
}

void mark_member_accesses(Emitter *emitter, Value function) {
    if (!annotator(emitter)) return;
    FOR_BLOCKS (block, function)
        FOR_INSTRUCTIONS (instruction, block) mark_instruction(emitter, instruction);
}

void remove_field_annotations(Emitter *emitter) {
    if (!annotator(emitter)) return;
    ValueList annotations = {0};
    Field field;
    FOR_USES (use, annotator(emitter))
        if (read_field(LLVMGetUser(use), &field)) APPEND(&emitter->arena, annotations, field.address);
    FOR_EACH (annotation, annotations) {
        LLVMReplaceAllUsesWith(*annotation, operand(*annotation, 0));
        LLVMInstructionEraseFromParent(*annotation);
    }
}
