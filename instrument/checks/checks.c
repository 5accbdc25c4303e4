/* instrument/checks/checks.c: compares accesses with their objects' bounds. An inline test may fail for a
 * legal access, but never passes an illegal one; the runtime has the last word. */
#include "instrument/checks/checks.h"

#include "instrument/checks/asks.h"
#include "instrument/checks/assumptions.h"
#include "instrument/checks/offsets.h"
#include "instrument/emit/label.h"
#include "static/taint.h"

#include <string.h>

/* The object that a pointer belongs to, as seen from one instruction. */
typedef struct {
    Value user;
    Value pointer;
    Value root;        /* the address that names the object */
    KnownObject known; /* OBJECT_UNKNOWN unless it is certainly alive */
} Subject;

static Subject subject_of(Lookups *lookups, Value pointer, Value user) {
    const Procedure *procedure = lookups->procedure;
    Subject subject = {user, pointer, address_of_root(lookups, pointer),
                       known_object(procedure->program->layout, root_of(&procedure->roots, pointer))};
    if (!object_is_alive(procedure, &subject.known, user)) subject.known.kind = OBJECT_UNKNOWN;
    emit_before(lookups->emitter, user);
    return subject;
}

Value emit_object_size(Emitter *emitter, const KnownObject *object) {
    Value size = word(emitter, object->bytes);
    if (object->count) size = emit_operation(emitter, LLVMMul, emit_word(emitter, object->count), size);
    return object->unit ? emit_operation(emitter, LLVMMul, emit_word(emitter, object->unit), size) : size;
}

static Bounds bounds_of(Lookups *lookups, const Subject *subject) {
    Emitter *emitter = lookups->emitter;
    if (subject->known.kind == OBJECT_UNKNOWN) return lookup_bounds(lookups, root_of(&lookups->procedure->roots, subject->pointer), subject->root, subject->user);
    Bounds bounds = {emit_word(emitter, subject->root), word(emitter, 0),
                     emit_object_size(emitter, &subject->known), NULL};
    if (subject->known.kind == OBJECT_HEAP)
        bounds.size = emit_select(emitter, LLVMBuildIsNull(emitter->builder, subject->root, ""),
                                  word(emitter, 0), bounds.size);
    return bounds;
}

Value emit_distance(Emitter *emitter, Value origin, Value pointer, int64_t displacement) {
    Linear offset;
    if (!offset_from(emitter->layout, origin, pointer, &offset))
        offset = (Linear){.width = 64, .count = 2, .terms = {{pointer, 1}, {origin, -1}}};
    offset.constant = (int64_t)((uint64_t)offset.constant + (uint64_t)displacement);
    return emit_linear(emitter, &offset);
}

/* Whether `size` bytes, `start` bytes into the object, run outside it. */
static Value emit_outside(Emitter *emitter, const Subject *subject, const Bounds *bounds, Value start,
                          Value size) {
    int64_t bytes = -1;
    constant_integer(size, &bytes);
    if (bytes == 0) return emit_compare(emitter, LLVMIntUGT, start, bounds->size);
    if (bytes == 1) return emit_compare(emitter, LLVMIntUGE, start, bounds->size);
    if (bytes > 0 && (bounds->position || LLVMIsAConstantInt(bounds->size))) {
        /* Outside the loop, turn the size into the number of places where the access may start. */
        if (bounds->position) emit_before(emitter, bounds->position);
        Value fits = emit_compare(emitter, LLVMIntUGE, bounds->size, size);
        Value starts = emit_select(
            emitter, fits, emit_with_constant(emitter, LLVMSub, bounds->size, bytes - 1), word(emitter, 0));
        emit_before(emitter, subject->user);
        return emit_compare(emitter, LLVMIntUGE, start, starts);
    }
    /* No sum of two numbers without a sign bit wraps. Subtracting from the size instead would make the code
     * generator rebuild its dominator tree at each check. */
    Value huge =
        emit_compare(emitter, LLVMIntSLT, bytes > 0 ? start : emit_operation(emitter, LLVMOr, start, size),
                     word(emitter, 0));
    Value beyond =
        emit_compare(emitter, LLVMIntUGT, emit_operation(emitter, LLVMAdd, start, size), bounds->size);
    return emit_operation(emitter, LLVMOr, huge, beyond);
}

static void emit_escape_question(Emitter *emitter, Value root, Value pointer, Value offset) {
    Value from = NULL;
    Value to = NULL;
    bool rebases = opcode_of(pointer) == LLVMGetElementPtr && offset_is_difference(emitter->layout, offset, &from, &to);
    emit_ask_escape(emitter, root, offset, rebases ? from : NULL, rebases ? to : NULL);
}

static void emit_questions(const Lookups *lookups, const Subject *subject, const Check *check, Value source) {
    Emitter *emitter = lookups->emitter;
    FOR_EACH (member, check->members) {
        const Access *access = member->access;
        emit_as(emitter, access->at);
        Value offset =
            emit_distance(emitter, subject->root, check->members.items[0].access->pointer, member->offset);
        Value size = emit_size(emitter, access);
        if (access->use == MSAFE_ESCAPE)
            emit_escape_question(emitter, subject->root, access->pointer, offset);
        else if (subject->known.kind == OBJECT_UNKNOWN || subject->known.kind == OBJECT_HEAP)
            emit_ask_access(emitter, access->use, source, subject->root, offset, size);
        else
            emit_ask(emitter, MSAFE_ASK_OBJECT,
                     VALUES(subject->root, emit_object_size(emitter, &subject->known),
                            label_of(emitter, subject->known.definition), offset, size,
                            word(emitter, access->use + (lookups->may_scan_stack ? MSAFE_MAY_SCAN : 0))));
        if (access->use != MSAFE_ESCAPE) source = NULL; /* one access is enough to show a stray */
    }
}

static bool is_followed(const Check *check) {
    FOR_EACH (member, check->members)
        if (member->access->use != MSAFE_ESCAPE && !member->access->count) return true;
    return false;
}

/* `size` bytes that start `start` bytes from a pointer which names their object. */
typedef struct {
    Value anchor;
    Value start, size;
    OffsetRange range; /* of `start` */
} Span;

/* An escape may point one past the end, which is no byte; often one beside it can stand in. */
static void widen_escape(Emitter *emitter, Span *span) {
    if (!LLVMIsNull(span->size) || (span->range.least <= 0 && span->range.most >= 0)) return;
    span->size = word(emitter, 1);
    if (span->range.most < 0) return;
    span->start = emit_with_constant(emitter, LLVMSub, span->start, 1);
    span->range = (OffsetRange){span->range.least - 1, span->range.most - 1};
}

/* The test of runtime/abi.h: in 32 bits where the bytes cannot be 2 GB away, and else in 64. Bytes that do
 * not start below the anchor need only their last tested. */
static Value emit_outside_window(Emitter *emitter, Window window, Span span) {
    widen_escape(emitter, &span);
    int64_t bytes = -1;
    bool is_fixed = constant_integer(span.size, &bytes) && (uint64_t)bytes < LINEAR_MAX_DISTANCE;
    bool by_last = is_fixed && bytes > 0 && span.range.least >= 0;
    Value start = by_last ? emit_with_constant(emitter, LLVMAdd, span.start, bytes - 1) : span.start;
    Value address = emit_word(emitter, span.anchor);
    bool is_near = is_fixed && span.range.least >= INT32_MIN && span.range.most <= INT32_MAX;
    Value from_end = is_near
                         ? emit_low_from_end(emitter, window, emit_operation(emitter, LLVMAdd, address, start))
                         : emit_operation(emitter, LLVMAdd, emit_from_end(emitter, window, address), start);
    Value outside = emit_compare(emitter, LLVMIntULT, from_end,
                                 is_near ? window.minus_size : emit_minus_size(emitter, window));
    if (by_last || bytes == 1) return outside;
    if (bytes == 0)
        return emit_operation(emitter, LLVMAnd, outside, LLVMBuildIsNotNull(emitter->builder, from_end, ""));
    Value beyond = is_fixed ? emit_compare(emitter, LLVMIntUGT, from_end,
                                           LLVMConstInt(LLVMTypeOf(from_end), -bytes, true))
                            : emit_compare(emitter, LLVMIntUGT, span.size,
                                           LLVMBuildNeg(emitter->builder, from_end, ""));
    return emit_operation(emitter, LLVMOr, outside, beyond);
}

static Span span_from(Emitter *emitter, Value anchor, const Check *check) {
    const Access *first = check->members.items[0].access;
    Span span = {anchor, emit_distance(emitter, anchor, first->pointer, check->low),
                 first->count ? emit_size(emitter, first) : word(emitter, check->high - check->low), ANY_OFFSET};
    Linear offset;
    if (offset_from(emitter->layout, anchor, first->pointer, &offset)) {
        offset.constant = (int64_t)((uint64_t)offset.constant + (uint64_t)check->low);
        span.range = offset_range(&offset);
    }
    return span;
}

/* With `displaced`, the bytes are measured from that, and the test holds only if it equals the root. */
static bool emit_window_test(Lookups *lookups, const Subject *subject, const Check *check, Value displaced) {
    Emitter *emitter = lookups->emitter;
    Span span = span_from(emitter, displaced ? displaced : subject->root, check);
    /* A root must be within the tables' margin for such an offset to lead it to an address. */
    bool followed = !displaced && is_followed(check) && span.range.least > -MSAFE_LOOKUP_MARGIN &&
                    span.range.most < MSAFE_LOOKUP_MARGIN;
    Value doubt =
        emit_outside_window(emitter, lookup_window(lookups, subject->root, subject->user, followed), span);
    if (displaced)
        doubt = emit_operation(emitter, LLVMOr, doubt,
                               emit_compare(emitter, LLVMIntNE, displaced, subject->root));
    return emit_doubt(emitter, doubt);
}

static bool emit_bounds_test(Lookups *lookups, const Subject *subject, const Check *check) {
    Emitter *emitter = lookups->emitter;
    const Access *first = check->members.items[0].access;
    Value size = first->count ? emit_size(emitter, first) : word(emitter, check->high - check->low);
    Bounds bounds = bounds_of(lookups, subject);
    Linear offset;
    Value start = offset_from(emitter->layout, subject->root, first->pointer, &offset)
                      ? emit_operation(emitter, LLVMAdd,
                                       emit_distance(emitter, subject->root, first->pointer, check->low),
                                       bounds.back)
                      : emit_with_constant(
                            emitter, LLVMAdd,
                            emit_operation(emitter, LLVMSub, emit_word(emitter, first->pointer), bounds.base),
                            check->low);
    return emit_doubt(emitter, emit_outside(emitter, subject, &bounds, start, size));
}

static bool is_at_constant_offset(const Emitter *emitter, Value anchor, const Check *check) {
    Linear offset;
    return offset_from(emitter->layout, anchor, check->members.items[0].access->pointer, &offset) &&
           !offset.count;
}

/* Leaves the emitter where the questions go. Returns false if there can be none. */
static bool emit_test(Lookups *lookups, Subject *subject, const Check *check) {
    if (subject->known.kind != OBJECT_UNKNOWN) return emit_bounds_test(lookups, subject, check);
    Value merge = root_of(&lookups->procedure->roots, subject->pointer);
    if (root_is_realigned(lookups, merge) && is_at_constant_offset(lookups->emitter, merge, check))
        return emit_window_test(lookups, subject, check, merge);
    if (!is_at_constant_offset(lookups->emitter, subject->root, check)) {
        if (bounds_are_at_hand(lookups, subject->root, subject->user))
            return emit_bounds_test(lookups, subject, check);
        if (check->witness) subject->root = check->witness;
    }
    return emit_window_test(lookups, subject, check, NULL);
}

static void emit_check(Lookups *lookups, const Check *check) {
    const Access *first = check->members.items[0].access;
    Value source = source_of(&lookups->sources, first->pointer, first->at);
    Subject subject = subject_of(lookups, first->pointer, first->at);
    if (first->assumptions.count ? emit_doubt(lookups->emitter, emit_assumptions_fail(lookups, first))
                                 : emit_test(lookups, &subject, check))
        emit_questions(lookups, &subject, check, source);
}

bool access_is_audited(const Access *access) {
    return access->verdict != VERDICT_CHECKED && access->use != MSAFE_ESCAPE && !access_is_waived(access);
}

void emit_audit(Emitter *emitter, const char *prover) {
    emit_call(emitter, emitter->none, RUNTIME(__msafe_audit),
              VALUES(prover ? add_string(emitter, prover, strlen(prover)) : LLVMConstNull(emitter->ptr)));
}

/* With a lookup of its own, on the spot, so that what the epochs claim is audited too. */
static void emit_audited_check(Lookups *lookups, Access *access) {
    Emitter *emitter = lookups->emitter;
    Check check = {.members = {&(Member){access, 0}, 1, 1}, .high = (int64_t)access->unit};
    Subject subject = subject_of(lookups, access->pointer, access->at);
    if (subject.known.kind == OBJECT_HEAP) subject.known.kind = OBJECT_UNKNOWN;
    Lookups fresh = {.emitter = emitter, .procedure = lookups->procedure, .on_the_spot = true};
    if (!emit_test(&fresh, &subject, &check)) return;
    emit_audit(emitter, access->prover);
    emit_questions(lookups, &subject, &check, NULL);
    emit_audit(emitter, NULL);
}

static void emit_guard(Lookups *lookups, Value guard) {
    Emitter *emitter = lookups->emitter;
    Subject subject = subject_of(lookups, operand(guard, 0), guard);
    Bounds bounds = bounds_of(lookups, &subject);
    Value start = emit_operation(emitter, LLVMSub, operand(guard, 1), bounds.base);
    Value outside = emit_outside(emitter, &subject, &bounds, start, operand(guard, 2));
    LLVMReplaceAllUsesWith(guard, LLVMBuildNot(emitter->builder, outside, ""));
}

/* `pair` are the two accesses of one instruction. A struct assignment carries type information. */
static void emit_overlap_test(Lookups *lookups, const Access pair[2]) {
    Emitter *emitter = lookups->emitter;
    Value call = pair->at;
    const Contract *contract = contract_of_call(call);
    if (pair->wrapped || (contract ? !(contract->flags & CONTRACT_NO_OVERLAP) : !LLVMIsAMemCpyInst(call)) ||
        has_metadata(call, "tbaa.struct") ||
        are_distinct_objects(lookups->procedure, pair[0].pointer, pair[1].pointer))
        return;
    emit_before(emitter, call);
    Value destination = emit_word(emitter, pair[pair[1].use == MSAFE_WRITE].pointer);
    Value source = emit_word(emitter, pair[pair[1].use != MSAFE_WRITE].pointer);
    Value size = emit_size(emitter, pair);
    /* Holds for distances in [-size, size); the runtime sorts out the ends. */
    Value shifted =
        emit_operation(emitter, LLVMAdd, emit_operation(emitter, LLVMSub, destination, source), size);
    if (emit_doubt(emitter,
                   emit_compare(emitter, LLVMIntULT, shifted, emit_with_constant(emitter, LLVMShl, size, 1))))
        emit_ask(emitter, MSAFE_ASK_OVERLAP, VALUES(destination, source, size));
}

void emit_checks(Lookups *lookups, const CheckList *checks, const ValueList *instructions, bool audit) {
    Procedure *procedure = lookups->procedure;
    Check **check = checks->items;
    Access *access = procedure->accesses.items;
    const Access *end = access + procedure->accesses.count;
    FOR_EACH (instruction, *instructions) {
        if (calls(*instruction, GUARD_NAME)) emit_guard(lookups, *instruction);
        for (;
             check != checks->items + checks->count && (*check)->members.items[0].access->at == *instruction;
             check++)
            emit_check(lookups, *check);
        const Access *first = access;
        for (; access != end && access->at == *instruction; access++)
            if (audit && !access->wrapped && access_is_audited(access)) emit_audited_check(lookups, access);
        if (access - first >= 2 && first[1].use != MSAFE_ESCAPE) emit_overlap_test(lookups, first);
    }
}
