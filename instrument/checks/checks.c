/* instrument/checks/checks.c: compares accesses with their objects' bounds. An inline test may fail for a
 * legal access, but never passes an illegal one; the runtime has the last word. */
#include "instrument/checks/checks.h"

#include "instrument/checks/asks.h"
#include "instrument/checks/assumptions.h"
#include "instrument/checks/shapes.h"
#include "instrument/emit/label.h"
#include "static/taint.h"

#include <string.h>

/* The object that a pointer belongs to, as seen from one instruction. */
typedef struct {
    Value user;
    Value root;        /* the address that names the object */
    KnownObject known; /* OBJECT_UNKNOWN unless it is certainly alive */
} Subject;

static Subject subject_of(Lookups *lookups, Value pointer, Value user) {
    const Procedure *procedure = lookups->procedure;
    Subject subject = {user, address_of_root(lookups, pointer),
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
    if (subject->known.kind == OBJECT_UNKNOWN) return lookup_bounds(lookups, subject->root, subject->user);
    Bounds bounds = {emit_word(emitter, subject->root), word(emitter, 0),
                     emit_object_size(emitter, &subject->known), NULL};
    if (subject->known.kind == OBJECT_HEAP)
        bounds.size = emit_select(emitter, LLVMBuildIsNull(emitter->builder, subject->root, ""),
                                  word(emitter, 0), bounds.size);
    return bounds;
}

/* The distance from the root in terms of the indices, if no phi lies between: it folds into addressing. */
static bool offset_from(LLVMTargetDataRef layout, Value root, Value pointer, Linear *offset) {
    enum { MAX_STEPS = 16 };
    *offset = (Linear){.width = 64};
    Linear step;
    for (int steps = 0; pointer != root; steps++, pointer = operand(pointer, 0))
        if (steps == MAX_STEPS || opcode_of(pointer) != LLVMGetElementPtr ||
            !linear_of_step(layout, pointer, &step) || !linear_add(offset, &step, 1))
            return false;
    return true;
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

static void emit_questions(Emitter *emitter, const Subject *subject, const Check *check, Value source) {
    FOR_EACH (member, check->members) {
        const Access *access = member->access;
        emit_as(emitter, access->at);
        Value offset =
            emit_distance(emitter, subject->root, check->members.items[0].access->pointer, member->offset);
        Value size = emit_size(emitter, access);
        if (subject->known.kind == OBJECT_UNKNOWN || subject->known.kind == OBJECT_HEAP ||
            access->use == MSAFE_ESCAPE)
            emit_ask_access(emitter, access->use, source, subject->root, offset, size);
        else
            emit_ask(emitter, MSAFE_ASK_OBJECT,
                     VALUES(subject->root, emit_object_size(emitter, &subject->known),
                            label_of(emitter, subject->known.definition), offset, size,
                            word(emitter, access->use)));
        if (access->use != MSAFE_ESCAPE) source = NULL; /* one access is enough to show a stray */
    }
}

static bool is_near(const Check *check, int64_t offset) {
    return !check->members.items[0].access->count && offset >= -MSAFE_NEAR_LIMIT &&
           offset <= MSAFE_NEAR_LIMIT && check->high >= 0 && check->high <= 2L * MSAFE_NEAR_LIMIT &&
           offset + check->low >= 0 && offset + check->high <= MSAFE_NEAR_LIMIT;
}

static bool is_followed(const Check *check) {
    FOR_EACH (member, check->members)
        if (member->access->use != MSAFE_ESCAPE && !member->access->count) return true;
    return false;
}

/* With `displaced`, the offset is from that, and the test holds only if it equals the root. */
static bool emit_near_test(Lookups *lookups, const Subject *subject, const Check *check, int64_t offset,
                           Value displaced) {
    Emitter *emitter = lookups->emitter;
    Value room = lookup_near(lookups, subject->root, subject->user, is_followed(check) && !displaced);
    Value needed = LLVMConstInt(lookups->emitter->i16, offset + check->high + MSAFE_END_BIAS, false);
    Value doubt = emit_compare(emitter, LLVMIntULT, room, needed);
    if (displaced)
        doubt = emit_operation(emitter, LLVMOr, doubt,
                               emit_compare(emitter, LLVMIntNE, displaced, subject->root));
    return emit_doubt(emitter, doubt);
}

static bool fits_32_bits(Value value) {
    int64_t constant = -1;
    LLVMOpcode opcode = opcode_of(value);
    if (opcode == LLVMZExt || opcode == LLVMSExt) return width_of(operand(value, 0)) <= 32;
    if (opcode != LLVMAnd && opcode != LLVMLShr && opcode != LLVMAShr) return false;
    constant_integer(operand(value, 1), &constant);
    return opcode == LLVMAnd ? (uint64_t)constant <= UINT32_MAX : constant >= 32;
}

/* Whether a root must be within the tables' margin for the offset to lead it to an address. */
static bool is_within_margin(const Linear *offset) {
    const int64_t most = MSAFE_LOOKUP_MARGIN >> 33;
    int64_t factors = 0;
    FOR_TERMS (term, *offset) {
        if (!fits_32_bits(term->value) || term->factor > most || term->factor < -most) return false;
        factors += term->factor < 0 ? -term->factor : term->factor;
    }
    return factors <= most && offset->constant == (int32_t)offset->constant;
}

/* `size` bytes at `offset` from a root. */
typedef struct {
    Emitter *emitter;
    const Subject *subject;
    SmallBounds small;
    Value offset, size;
} Span;

/* A large object is sure to be larger than a small constant. */
static Value emit_outside_chunk(void *context) {
    const Span *span = context;
    Emitter *emitter = span->emitter;
    Bounds bounds = emit_chunk_bounds(emitter, span->small.address, span->small.link);
    Value start = emit_operation(emitter, LLVMAdd, bounds.back, span->offset);
    int64_t bytes = -1;
    if (!constant_integer(span->size, &bytes) || (uint64_t)bytes > MSAFE_CHUNK)
        return emit_outside(emitter, span->subject, &bounds, start, span->size);
    return emit_compare(emitter, LLVMIntUGT, start, emit_with_constant(emitter, LLVMSub, bounds.size, bytes));
}

/* For a lookup that is made about as often as it is used, and so must be short itself. */
static bool emit_small_test(Lookups *lookups, Span span, bool followed, bool reads_chunk) {
    const Subject *subject = span.subject;
    Emitter *emitter = lookups->emitter;
    span.small = lookup_small(lookups, subject->root, subject->user, followed);
    Value room = emit_operation(emitter, LLVMSub, span.small.room, span.offset);
    Value doubt = emit_compare(emitter, LLVMIntSGT, room, span.small.link);
    int64_t bytes = -1;
    bool is_constant = constant_integer(span.size, &bytes) && (uint64_t)bytes < INT32_MAX;
    Value least = word(emitter, (is_constant ? bytes : 0) + MSAFE_END_BIAS);
    doubt = emit_operation(emitter, LLVMOr, emit_compare(emitter, LLVMIntSLT, room, least), doubt);
    if (!is_constant)
        doubt = emit_operation(
            emitter, LLVMOr, doubt,
            emit_compare(emitter, LLVMIntULT, emit_operation(emitter, LLVMSub, room, least), span.size));
    emit_doubt(emitter, doubt);
    if (reads_chunk)
        emit_second_doubt(
            emitter, emit_compare(emitter, LLVMIntSGT, span.small.link, word(emitter, MSAFE_LONGEST_STEP)),
            emit_outside_chunk, &span);
    return true;
}

/* Leaves the emitter where the questions go. Returns false if there can be none. */
static bool emit_test(Lookups *lookups, Subject *subject, const Check *check) {
    Emitter *emitter = lookups->emitter;
    const Access *first = check->members.items[0].access;
    Linear offset;
    bool direct = offset_from(emitter->layout, subject->root, first->pointer, &offset);
    Value size = first->count ? emit_size(emitter, first) : word(emitter, check->high - check->low);
    bool unknown = subject->known.kind == OBJECT_UNKNOWN;
    Value merge = root_of(&lookups->procedure->roots, first->pointer);
    Value displaced = root_is_realigned(lookups, merge) ? merge : NULL;
    Linear near;
    int64_t spread =
        unknown && offset_from(emitter->layout, displaced ? displaced : subject->root, first->pointer, &near)
            ? likely_spread(emitter->layout, first->pointer, &near)
            : -1;
    if (spread >= 0 && is_near(check, near.constant) && is_near(check, near.constant + spread) &&
        !(spread && lookups->on_the_spot))
        return emit_near_test(lookups, subject, check, near.constant + spread, displaced);
    if (unknown && !bounds_are_at_hand(lookups, subject->root, subject->user)) {
        if (check->witness && is_near(check, check->witness_offset)) {
            subject->root = check->witness;
            return emit_near_test(lookups, subject, check, check->witness_offset, NULL);
        }
        /* Each small test would find a large object's bounds anew. */
        bool reads_chunk = !emitter->flat && !lookups->on_the_spot && may_be_hot(lookups, subject->user) &&
                           !looks_small(emitter->layout, subject->root, first->pointer);
        if (!reads_chunk || !check->leads) {
            Span span = {emitter, subject,
                         .offset = emit_distance(emitter, subject->root, first->pointer, check->low),
                         .size = size};
            return emit_small_test(lookups, span, direct && is_within_margin(&offset) && is_followed(check),
                                   reads_chunk);
        }
    }
    Bounds bounds = bounds_of(lookups, subject);
    Value start = direct ? emit_operation(emitter, LLVMAdd,
                                          emit_distance(emitter, subject->root, first->pointer, check->low),
                                          bounds.back)
                         : emit_with_constant(emitter, LLVMAdd,
                                              emit_operation(emitter, LLVMSub,
                                                             emit_word(emitter, first->pointer), bounds.base),
                                              check->low);
    return emit_doubt(emitter, emit_outside(emitter, subject, &bounds, start, size));
}

static void emit_check(Lookups *lookups, const Check *check) {
    const Access *first = check->members.items[0].access;
    Value source = source_of(&lookups->sources, first->pointer, first->at);
    Subject subject = subject_of(lookups, first->pointer, first->at);
    if (first->assumptions.count ? emit_doubt(lookups->emitter, emit_assumptions_fail(lookups, first))
                                 : emit_test(lookups, &subject, check))
        emit_questions(lookups->emitter, &subject, check, source);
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
    emit_questions(emitter, &subject, &check, NULL);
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
