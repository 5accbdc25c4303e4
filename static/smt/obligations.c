/* static/smt/obligations.c: states that an access is legal, and lists what could be tested at run time to
 * make it so. */
#include "static/domain/region.h"
#include "static/operation.h"
#include "static/smt/machine.h"
#include "static/smt/trace.h"

enum { MAX_SLICE_DEPTH = 6, MAX_PREMISES = 16, MAX_OTHER_OBJECTS = 3, RECENT_FACTS = 64 };

/* ---- Premises ---- */

typedef struct {
    Frame *frame;
    const Loop *loop; /* no subject may be in it */
    Obligation *into;
} Slicer;

static void offer(Slicer *slicer, AssumptionKind kind, Value subject, Formula meaning) {
    Frame *frame = slicer->frame;
    Obligation *into = slicer->into;
    if (meaning == frame->terms->yes || meaning == frame->terms->no || LLVMIsAConstant(subject) ||
        into->premises.count == MAX_PREMISES ||
        (slicer->loop && !loop_invariant(frame->flow, slicer->loop, subject)))
        return;
    FOR_EACH (assumption, into->assumptions)
        if (assumption->kind == kind && assumption->subject == subject) return;
    APPEND(&frame->terms->arena, into->assumptions, (Assumption){kind, subject});
    APPEND(&frame->terms->arena, into->premises, meaning);
}

/* If the operands' sums are the signed numbers that they stand for, then so is the result's. */
static Formula never_wraps(Frame *frame, Value value, Operation operation) {
    Terms *terms = frame->terms;
    Bounds window = bounds_of_view(width_of(value), VIEW_SIGNED);
    Affine first = symbol_of(frame, operand(value, 0)).number;
    Affine second = symbol_of(frame, operand(value, 1)).number;
    Affine exact = machine_apply(terms, operation, width_of(value), first, second);
    if (!exact) return terms->yes;
    Formula fit = within(terms, first, window);
    fit = both(terms, fit, within(terms, second, window));
    return implies(terms, fit, within(terms, exact, window));
}

/* Only the inputs of a size are taken not to be negative: those of an index often are. */
static void slice(Slicer *slicer, Value value, bool is_size, int depth) {
    Frame *frame = slicer->frame;
    Operation operation = OP_ADD;
    if (!depth || LLVMIsAConstant(value) || !is_scalar(value)) return;
    frame->terms->steps++;
    if (opcode_of(value) == LLVMGetElementPtr) {
        for (unsigned i = 0; i < operand_count(value); i++)
            slice(slicer, operand(value, i), is_size, depth - 1);
    } else if (operation_of(value, &operation) && is_scalar(operand(value, 0))) {
        slice(slicer, operand(value, 0), is_size, depth - 1);
        if (operation_is_binary(operation)) slice(slicer, operand(value, 1), is_size, depth - 1);
        if (operation == OP_ADD || operation == OP_SUB || operation == OP_MUL || operation == OP_SHL)
            offer(slicer, ASSUME_NO_SIGNED_WRAP, value, never_wraps(frame, value, operation));
    } else if (is_size && !is_pointer(value)) {
        offer(slicer, ASSUME_NOT_NEGATIVE, value,
              at_least(frame->terms, number_of(frame, value, VIEW_SIGNED), 0));
    }
}

static void slice_size(Slicer *slicer, const KnownObject *object) {
    if (object->count) slice(slicer, object->count, true, MAX_SLICE_DEPTH);
    if (object->unit) slice(slicer, object->unit, true, MAX_SLICE_DEPTH);
}

Formula has_ordinary_size(Frame *frame, const KnownObject *object) {
    Obligation collected = {0};
    slice_size(&(Slicer){frame, NULL, &collected}, object);
    Formula all = frame->terms->yes;
    FOR_EACH (premise, collected.premises) all = both(frame->terms, all, *premise);
    return all;
}

static void slice_root(Slicer *slicer, Value root) {
    Frame *frame = slicer->frame;
    Symbol pointer = symbol_of(frame, root);
    if (pointer.object && pointer.number == pointer.base)
        offer(slicer, ASSUME_NOT_NULL, root, at_least(frame->terms, pointer.base, 1));
    KnownObject object = known_object(layout_of(frame), root);
    slice_size(slicer, &object);
}

/* A loop's invariants may rest on the function's other blocks too. */
static void offer_premises(Frame *frame, const Access *access, Obligation *obligation) {
    const Place *place = flow_place(frame->flow, access->at);
    Slicer slicer = {frame, place->block->loop, obligation};
    slice_root(&slicer, root_of(&frame->routine->procedure->roots, access->pointer));
    slice(&slicer, access->pointer, false, MAX_SLICE_DEPTH);
    int others = 0;
    for (size_t i = 0; i < frame->path.memory.objects.count && others < MAX_OTHER_OBJECTS; i++) {
        const Object *object = frame->path.memory.objects.items[i].object;
        const Place *made = flow_place(frame->flow, object->known.definition);
        if (object->ordinary == frame->terms->yes || !made || !place_dominates(made, place)) continue;
        slice_root(&slicer, object->known.definition);
        others++;
    }
}

/* ---- Goals ---- */

static bool reads_one_string(const Access *access) {
    return access_reads_own_string(access) && access->wrapped->unit == 1;
}

/* An upper bound, or null. A string reaches no further than a zero that comes after its start. */
static Affine size_of_access(Frame *frame, const Access *access, Affine offset, const Contents *contents) {
    Terms *terms = frame->terms;
    if (reads_one_string(access))
        return contents->terminator
                   ? affine_plus(terms, affine_subtract(terms, contents->terminator, offset), 1)
                   : NULL;
    if (!access_has_size(access) || (access->count && !is_scalar(access->count))) return NULL;
    if (!access->count) return affine_constant(terms, access->unit);
    return affine_times(terms, number_of(frame, access->count, VIEW_UNSIGNED), access->unit);
}

static Formula is_alive(Frame *frame, const Access *access, const Contents *contents) {
    const Procedure *procedure = frame->routine->procedure;
    KnownObject root = known_object(layout_of(frame), root_of(&procedure->roots, access->pointer));
    bool evident = access->use == MSAFE_ESCAPE || object_is_alive(procedure, &root, access->at);
    return evident ? frame->terms->yes : contents->alive;
}

/* The sum of an offset need not be wrapped: if it is within the object, it is the offset itself. */
static Formula is_legal(Frame *frame, const Access *access, Symbol pointer) {
    Terms *terms = frame->terms;
    Contents contents = memory_look(&frame->path.memory, pointer.object);
    Affine offset = symbol_offset(terms, pointer);
    Affine size = size_of_access(frame, access, offset, &contents);
    if (!size) return terms->no;
    Affine end = affine_add(terms, offset, size);
    APPEND(&terms->arena, frame->trace->hints, (Hint){affine_constant(terms, 0), offset, pointer.object});
    APPEND(&terms->arena, frame->trace->hints, (Hint){end, pointer.object->size, pointer.object});

    bool null_is_caught = access_faults_near_null(access) && !frame->trace->unit->program->stands_alone;
    Formula legal = null_is_caught ? at_most(terms, end, NULL_PAGE_BYTES) : terms->no;
    legal = either(terms, at_least(terms, pointer.base, 1), legal);
    legal = both(terms, legal, at_least(terms, offset, 0));
    legal = both(terms, legal, ordered(terms, end, 0, pointer.object->size));
    legal = both(terms, legal, is_alive(frame, access, &contents));
    if (reads_one_string(access)) return both(terms, legal, at_least(terms, size, 1));
    return access->count && !access->wrapped ? either(terms, at_most(terms, size, 0), legal) : legal;
}

static Formula may_be_released(Frame *frame, const Access *access, Symbol pointer) {
    Terms *terms = frame->terms;
    Formula is_null = equal(terms, pointer.number, affine_constant(terms, 0));
    if (!pointer.object || pointer.object->known.kind != OBJECT_HEAP) return is_null;
    Contents contents = memory_look(&frame->path.memory, pointer.object);
    Formula is_start = equal(terms, pointer.number, pointer.base);
    return either(terms, is_null, both(terms, is_start, is_alive(frame, access, &contents)));
}

static Formula goal_of(Frame *frame, const Access *access, Symbol pointer) {
    if (access->releases) return may_be_released(frame, access, pointer);
    return pointer.object ? is_legal(frame, access, pointer) : frame->terms->no;
}

static void add_obligation(Frame *frame, Tally *tally, Symbol pointer) {
    Trace *trace = frame->trace;
    Formula goal = goal_of(frame, tally->access, pointer);
    tally->met = true;
    if (goal == frame->terms->yes) return;
    Obligation obligation = {tally, frame->path.facts, goal, .cycles = trace->cycles.count};
    if (!tally->access->wrapped && goal != frame->terms->no && !trace->unit->program->stands_alone)
        offer_premises(frame, tally->access, &obligation);
    APPEND(&trace->terms.arena, trace->obligations, obligation);
}

/* An execution that goes on from a read or write made it within its object. Only two consequences are
 * worth their cost: the object is not null, and a terminator that was stored is in it. */
static void survive(Frame *frame, const Access *access, Symbol pointer) {
    if (!pointer.object || access->wrapped || access->count || !access->unit ||
        memory_look(&frame->path.memory, pointer.object).released)
        return;
    Terms *terms = frame->terms;
    Affine offset = symbol_offset(terms, pointer);
    if (opcode_of(access->at) == LLVMStore && access->unit == 1 && LLVMIsNull(operand(access->at, 0))) {
        offset = machine_view(terms, offset, 64, VIEW_UNSIGNED);
        frame->path.facts =
            facts_with(terms, frame->path.facts, ordered(terms, offset, access->unit, pointer.object->size));
    }
    Formula exists = at_least(terms, pointer.base, 1);
    Facts fact = frame->path.facts;
    for (int i = 0; fact && i < RECENT_FACTS; i++, fact = fact->older)
        if (fact->formula == exists) return;
    frame->path.facts = facts_with(frame->terms, frame->path.facts, exists);
}

void add_obligations(Frame *frame, Value instruction) {
    Tally *first = map_get(&frame->routine->first_tally, instruction);
    if (!first) return;
    Tally *end = first;
    const Tally *last = frame->routine->tallies.items + frame->routine->tallies.count;
    for (; end != last && end->access->at == instruction; end++)
        if (frame->judged && !end->failed && access_has_test(end->access))
            add_obligation(frame, end, symbol_of(frame, end->access->pointer));
    for (const Tally *tally = first; tally != end; tally++)
        survive(frame, tally->access, symbol_of(frame, tally->access->pointer));
}
