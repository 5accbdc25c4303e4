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

static Value emit_distance(Emitter *emitter, Value origin, Value pointer, int64_t displacement) {
    Linear offset;
    if (!offset_from(emitter->layout, origin, pointer, &offset)) {
        int64_t skipped = 0;
        pointer = strip_constant_offsets(emitter->layout, pointer, &displacement);
        origin = strip_constant_offsets(emitter->layout, origin, &skipped);
        if (!offset_from(emitter->layout, origin, pointer, &offset))
            offset = (Linear){.width = 64, .count = 2, .terms = {{pointer, 1}, {origin, -1}}};
        offset.constant = (int64_t)((uint64_t)offset.constant - (uint64_t)skipped);
    }
    offset.constant = (int64_t)((uint64_t)offset.constant + (uint64_t)displacement);
    return emit_linear(emitter, &offset);
}

/* Whether `size` bytes, `start` bytes into an object that the pass knows, run outside it. */
static Value emit_outside_known(Emitter *emitter, const Subject *subject, Value start, Value size) {
    Value room = emit_object_size(emitter, &subject->known);
    if (subject->known.kind == OBJECT_HEAP)
        room = emit_select(emitter, LLVMBuildIsNull(emitter->builder, subject->root, ""), word(emitter, 0),
                           room);
    int64_t bytes = -1;
    int64_t fixed_room = -1;
    constant_integer(size, &bytes);
    if (bytes == 0) return emit_compare(emitter, LLVMIntUGT, start, room);
    if (bytes == 1) return emit_compare(emitter, LLVMIntUGE, start, room);
    if (bytes > 0 && constant_integer(room, &fixed_room))
        return emit_compare(
            emitter, LLVMIntUGE, start,
            word(emitter, (uint64_t)fixed_room >= (uint64_t)bytes ? (uint64_t)fixed_room - bytes + 1 : 0));
    /* No sum of two numbers without a sign bit wraps. Subtracting from the size instead would make the code
     * generator rebuild its dominator tree at each check. */
    Value huge =
        emit_compare(emitter, LLVMIntSLT, bytes > 0 ? start : emit_operation(emitter, LLVMOr, start, size),
                     word(emitter, 0));
    Value beyond = emit_compare(emitter, LLVMIntUGT, emit_operation(emitter, LLVMAdd, start, size), room);
    return emit_operation(emitter, LLVMOr, huge, beyond);
}

/* If the program moved the pointer by the distance between two others, the one that it subtracted; else null.
 */
static Value subtrahend_of(const Emitter *emitter, Value pointer) {
    int64_t skipped = 0;
    pointer = strip_constant_offsets(emitter->layout, pointer, &skipped);
    bool is_indexed = opcode_of(pointer) == LLVMGetElementPtr && width_of(operand(pointer, 1)) == 64;
    return is_indexed ? offset_subtrahend(emitter->layout, operand(pointer, 1)) : NULL;
}

static void emit_questions(const Lookups *lookups, const Subject *subject, const Check *check, Value source) {
    Emitter *emitter = lookups->emitter;
    FOR_EACH (member, check->members) {
        const Access *access = member->access;
        emit_as(emitter, access->at);
        Target target = {subject->root, subject->pointer, member->offset};
        Value size = emit_size(emitter, access);
        if (access->use == MSAFE_ESCAPE)
            emit_ask_escape(emitter, target, subtrahend_of(emitter, access->pointer));
        else if (subject->known.kind == OBJECT_UNKNOWN || subject->known.kind == OBJECT_HEAP)
            emit_ask_access(emitter, access->use, source, target, size);
        else
            emit_ask(emitter, MSAFE_ASK_OBJECT,
                     VALUES(subject->root, emit_object_size(emitter, &subject->known),
                            label_of(emitter, subject->known.definition),
                            emit_distance(emitter, target.root, target.pointer, target.displacement), size,
                            word(emitter, access->use + (lookups->may_scan_stack ? MSAFE_MAY_SCAN : 0))));
        if (access->use != MSAFE_ESCAPE) source = NULL; /* one access is enough to show a stray */
    }
}

static bool is_followed(const Check *check) {
    FOR_EACH (member, check->members)
        if (member->access->use != MSAFE_ESCAPE && !member->access->count) return true;
    return false;
}

/* Whether `size` bytes run outside a window, given the first one's distance from its end. An escape has none,
 * and may point at the end itself. */
static Value emit_outside_window(Emitter *emitter, Value from_end, Value minus_size, Value size) {
    int64_t bytes = -1;
    bool is_fixed = constant_integer(size, &bytes) && (uint64_t)bytes < LINEAR_MAX_DISTANCE;
    LLVMTypeRef type = LLVMTypeOf(from_end);
    if (bytes == 0)
        from_end = emit_operation(
            emitter, LLVMSub, from_end,
            LLVMBuildZExt(emitter->builder, LLVMBuildIsNull(emitter->builder, from_end, ""), type, ""));
    Value outside = emit_compare(emitter, LLVMIntULT, from_end, minus_size);
    if (bytes == 0 || bytes == 1) return outside;
    Value beyond =
        is_fixed ? emit_compare(emitter, LLVMIntUGT, from_end, LLVMConstInt(type, -bytes, true))
                 : emit_compare(emitter, LLVMIntUGT, size, LLVMBuildNeg(emitter->builder, from_end, ""));
    return emit_operation(emitter, LLVMOr, outside, beyond);
}

/* From the pointer's base, since a constant offset that has another use no longer folds into addressing. */
static Value emit_displaced(Emitter *emitter, Value pointer, int64_t displacement) {
    pointer = strip_constant_offsets(emitter->layout, pointer, &displacement);
    return emit_offset(emitter, pointer, word(emitter, displacement));
}

/* The bytes that have to be tested: `size` of them, `low` from the first member's pointer. */
typedef struct {
    int64_t low;
    Value size;
    bool is_near; /* they cannot be 2 GB from the object */
} Span;

static Value emit_check_size(Emitter *emitter, const Check *check) {
    const Access *first = check->members.items[0].access;
    return first->count ? emit_size(emitter, first) : word(emitter, check->high - check->low);
}

/* Of bytes that cannot start below the window only the last needs a test, which for an escape is the one
 * before. A window may start above its root, as a one-based vector's does, so that is taken on trust for one
 * element only. */
static Span span_of(Emitter *emitter, const Check *check, const Footing *footing) {
    Span span = {check->low, emit_check_size(emitter, check), false};
    int64_t bytes = -1;
    if (!constant_integer(span.size, &bytes) || (uint64_t)bytes >= LINEAR_MAX_DISTANCE) return span;
    OffsetRange range = offset_sum(footing->range, (OffsetRange){check->low, check->low});
    span.is_near = !(footing->drift & DRIFT_FAR) && range.least >= INT32_MIN && range.most <= INT32_MAX;
    bool is_one_element =
        bytes <= (int64_t)sizeof(void *) && (uint64_t)bytes == check->members.items[0].access->unit;
    if (!(footing->drift & (DRIFT_DOWN | DRIFT_FAR)) && range.least >= !bytes &&
        (!bytes || is_one_element || footing->above_seen + check->low >= 0))
        span = (Span){check->low + bytes - 1, word(emitter, 1), span.is_near};
    else if (!bytes && range.most < 0 && !(footing->drift & (DRIFT_UP | DRIFT_FAR)))
        span.size = word(emitter, 1);
    return span;
}

/* Without merging nothing rests on another check, and only the address's own operations count. */
static Footing footing_for(const Emitter *emitter, const Subject *subject, const Check *check) {
    if (check->footing.base) return check->footing;
    Linear offset;
    bool direct = offset_from(emitter->layout, subject->root, subject->pointer, &offset);
    return (Footing){.base = subject->root,
                     .range = direct ? offset_range(&offset) : ANY_OFFSET,
                     .above_seen = -OFFSET_LIMIT};
}

static Bounds bounds_of(Lookups *lookups, const Subject *subject) {
    return lookup_bounds(lookups, root_of(&lookups->procedure->roots, subject->pointer), subject->root,
                         subject->user);
}

/* The pointer that it was stepped from must lie in the window of the new one. */
static Value emit_step_leaves(Lookups *lookups, const Subject *subject, const Footing *footing) {
    Emitter *emitter = lookups->emitter;
    Value from = emit_word(emitter, emit_displaced(emitter, footing->base, footing->shift));
    Window window = lookup_window(lookups, subject->pointer, subject->user, false);
    return emit_outside_window(emitter, emit_low_from_end(emitter, window, from), window.minus_size,
                               word(emitter, 0));
}

/* The test of runtime/abi.h, in 32 bits where that is enough. In 64 it takes twice the work, which a loop
 * does before it starts. A witness is looked up in place of a root that would need a register or a mask. */
static Value emit_outside_unknown(Lookups *lookups, Subject *subject, const Check *check) {
    Emitter *emitter = lookups->emitter;
    Footing footing = footing_for(emitter, subject, check);
    if (check->members.count == 1 && is_witness(&footing) && footing.range.least == footing.range.most &&
        footing.range.most >= -MSAFE_GRANULE &&
        steps_down(check->members.items[0].access, footing.range.most))
        return emit_step_leaves(lookups, subject, &footing);
    Span span = span_of(emitter, check, &footing);
    Bounds bounds;
    if ((span.is_near ? bounds_were_found : bounds_are_at_hand)(lookups, subject->root, subject->user)) {
        bounds = bounds_of(lookups, subject);
    } else {
        const Roots *roots = &lookups->procedure->roots;
        bool by_witness = check->footing.base && is_witness(&footing) &&
                          (footing.drift || root_is_displaced(roots, root_of(roots, subject->pointer)));
        if (by_witness) subject->root = emit_displaced(emitter, footing.base, footing.shift);
        /* A root must be within the tables' margin for such an offset to lead it to an address. */
        bool followed =
            is_followed(check) && (by_witness || !(footing.drift & (DRIFT_FAR | DRIFT_FROM_AFAR))) &&
            footing.range.least > -MSAFE_LOOKUP_MARGIN && footing.range.most < MSAFE_LOOKUP_MARGIN;
        Window window = lookup_window(lookups, subject->root, subject->user, followed);
        if (span.is_near) {
            Value address = emit_word(emitter, emit_displaced(emitter, subject->pointer, span.low));
            return emit_outside_window(emitter, emit_low_from_end(emitter, window, address),
                                       window.minus_size, span.size);
        }
        bounds = emit_widened(emitter, window, subject->root);
    }
    Value distance = emit_distance(emitter, subject->root, subject->pointer, span.low);
    return emit_outside_window(emitter, emit_operation(emitter, LLVMAdd, bounds.from_end, distance),
                               bounds.minus_size, span.size);
}

/* Leaves the emitter where the questions go. Returns false if there can be none. */
static bool emit_test(Lookups *lookups, Subject *subject, const Check *check) {
    Emitter *emitter = lookups->emitter;
    if (subject->known.kind == OBJECT_UNKNOWN)
        return emit_doubt(emitter, emit_outside_unknown(lookups, subject, check));
    Value start = emit_distance(emitter, subject->root, subject->pointer, check->low);
    return emit_doubt(emitter, emit_outside_known(emitter, subject, start, emit_check_size(emitter, check)));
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
    Value size = operand(guard, 2);
    Value outside = NULL;
    if (subject.known.kind == OBJECT_UNKNOWN) {
        Bounds bounds = bounds_of(lookups, &subject);
        Value minus_end = emit_operation(emitter, LLVMSub, bounds.from_end, emit_word(emitter, subject.root));
        outside = emit_outside_window(emitter, emit_operation(emitter, LLVMAdd, minus_end, operand(guard, 1)),
                                      bounds.minus_size, size);
    } else {
        Value start = emit_operation(emitter, LLVMSub, operand(guard, 1), emit_word(emitter, subject.root));
        outside = emit_outside_known(emitter, &subject, start, size);
    }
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
