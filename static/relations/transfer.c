/* static/relations/transfer.c: an instruction that is not understood loses its operands' addresses, and has
 * any result. */
#include "static/relations/transfer.h"

#include "static/linear.h"
#include "static/relations/blocks.h"
#include "static/relations/cells.h"
#include "static/relations/characters.h"
#include "static/relations/conditions.h"
#include "static/relations/invoke.h"
#include "static/relations/numbers.h"

/* A step this long may be the difference of two addresses, which takes a stale pointer to a new block. */
#define REBASING_STEP ((Wide)1 << 46)

static LLVMTargetDataRef layout_of(const Course *course) {
    return course->analysis->survey.program->layout;
}

static void lose_operands(Course *course) {
    for (unsigned i = 0; i < operand_count(course->at); i++)
        for (unsigned part = parts_of_type(LLVMTypeOf(operand(course->at, i))); part-- > 0;)
            course_lose(course, course_part(course, operand(course->at, i), part));
}

static void step_pointer(Course *course) {
    Datum base = course_pointer(course, operand(course->at, 0));
    Linear step;
    Expr distance = expr_symbol(expr_new_symbol());
    if (linear_of_step(layout_of(course), course->at, &step)) {
        distance = literal(step.constant);
        FOR_TERMS (term, step)
            distance = expr_combine(distance, 1, course_bits(course, term->value), term->factor);
    } else {
        lose_operands(course);
    }
    Target target = base.targets->items[0];
    if (target < TARGET_UNKNOWN && !is_literal(distance, 0)) {
        Span span = constraints_span(known_in(course), distance);
        bool is_far = span.low < -REBASING_STEP || span.high > REBASING_STEP ||
                      (target <= TARGET_NEAR_NULL && span.high > INT32_MAX);
        if (is_far) target = TARGET_UNKNOWN;
        if (target == TARGET_NULL)
            target = course_vanishes(course, distance, false) ? TARGET_NULL : TARGET_NEAR_NULL;
    }
    course_yield(course, pointer_datum(target, plus(base.number, distance)));
}

/* An integer belongs to the object at its address, which need not be the one that it came from. */
static void cast_to_pointer(Course *course) {
    Value source = operand(course->at, 0);
    Datum address =
        course_datum(course, source).targets ? course_pointer(course, source) : course_datum(course, source);
    const Object *object = address.targets ? world_object(&course->world, address.targets->items[0]) : NULL;
    if (object && course_hopes(course, literal(0), address.number) &&
        course_hopes(course, address.number, object->size))
        course_yield(course, address);
    else
        course_yield(course, number_datum(course_bits(course, source)));
}

/* The view that its first use takes saves a case. */
static Datum unknown_content(Course *course, LLVMTypeRef type) {
    LLVMUseRef use = LLVMGetFirstUse(course->at);
    if (use && opcode_of(LLVMGetUser(use)) == LLVMZExt)
        return number_datum(constraints_any(known_in(course), 0, all_ones(width_of(course->at))));
    return course_any(course, type);
}

static Datum load_scalar(Course *course, Spot spot, LLVMTypeRef type) {
    unsigned size = LLVMStoreSizeOfType(layout_of(course), type);
    Datum unknown = unknown_content(course, type);
    if (LLVMGetTypeKind(type) == LLVMPointerTypeKind)
        return as_pointer(cells_load(course, spot, size, unknown));
    if (LLVMGetIntTypeWidth(type) != size * 8) return unknown;
    Datum value = cells_load(course, spot, size, unknown);
    if (size > 1 || !value.number->count) return value;
    value.gap = runs_gap(course, spot);
    if (value.gap && is_literal(value.gap, 0))
        constraints_assume(known_in(course),
                           scaled(course_wrapped(course, value.number, 8, VIEW_UNSIGNED), -1));
    return value;
}

static Spot spot_of_part(const Course *course, Spot whole, LLVMTypeRef *type, unsigned part) {
    if (parts_of_type(*type) == 1) return whole;
    Spot spot = spot_after(whole, literal(LLVMOffsetOfElement(layout_of(course), *type, part)));
    *type = LLVMStructGetTypeAtIndex(*type, part);
    return spot;
}

static void load(Course *course) {
    LLVMTypeRef type = LLVMTypeOf(course->at);
    Spot whole = reach_operand(course, 0, literal(LLVMStoreSizeOfType(layout_of(course), type)), USE_READ);
    if (whole.id == TARGET_CLASS_TABLE && load_character_class(course)) return;
    for (unsigned part = 0; part < parts_of_type(type); part++) {
        LLVMTypeRef own = type;
        Spot spot = spot_of_part(course, whole, &own, part);
        world_bind(&course->world, course->at, part, load_scalar(course, spot, own));
    }
}

/* Whether a character that is copied is the terminator decides where the copy's is. */
static Datum stored_datum(Course *course, Value value, unsigned part) {
    Datum datum = course_part(course, value, part);
    if (!datum.gap || width_of(value) != 8 || constraints_imply(known_in(course), shifted(datum.gap, -1)))
        return datum;
    return decide_zero(course, value) ? number_datum(literal(0))
                                      : (Datum){.number = datum.number, .gap = literal(1)};
}

static void store(Course *course) {
    Value value = operand(course->at, 0);
    LLVMTypeRef type = LLVMTypeOf(value);
    unsigned size = LLVMStoreSizeOfType(layout_of(course), type);
    Spot whole = reach_operand(course, 1, literal(size), USE_WRITE);
    if (!parts_of_type(type) || (is_scalar(value) && width_of(value) != size * 8)) {
        cells_fill(course, whole, literal(size), BYTES_NO_TEXT);
        return;
    }
    int64_t stride = survey_stride(&course->analysis->survey, operand(course->at, 1), size);
    for (unsigned part = 0; part < parts_of_type(type); part++) {
        LLVMTypeRef own = type;
        Spot spot = spot_of_part(course, whole, &own, part);
        cells_store(course, spot, LLVMStoreSizeOfType(layout_of(course), own),
                    stored_datum(course, value, part), stride);
    }
}

static void exchange(Course *course) {
    Expr size = literal(LLVMStoreSizeOfType(layout_of(course), LLVMTypeOf(operand(course->at, 1))));
    cells_fill(course, reach_operand(course, 0, size, USE_WRITE), size, BYTES_NO_TEXT);
    for (unsigned i = 1; i < operand_count(course->at); i++)
        course_lose(course, course_datum(course, operand(course->at, i)));
    course_yield_any(course);
}

static void branch(Course *course) {
    Value at = course->at;
    if (opcode_of(at) == LLVMSwitch)
        course->next = decide_switch(course);
    else if (is_two_way_branch(at))
        course->next = LLVMGetSuccessor(at, decide_zero(course, LLVMGetCondition(at)));
    else if (LLVMGetNumSuccessors(at))
        course->next = LLVMGetSuccessor(at, course_choose(course, LLVMGetNumSuccessors(at)));
    else
        course_abandon(course);
}

static void return_from_function(Course *course) {
    Datum parts[MOST_PARTS];
    unsigned count = operand_count(course->at) ? parts_of_type(LLVMTypeOf(operand(course->at, 0))) : 0;
    for (unsigned part = 0; part < count; part++)
        parts[part] = course_part(course, operand(course->at, 0), part);
    course->world.registers = NULL;
    for (unsigned part = 0; part < count; part++)
        world_bind(&course->world, course->routine->procedure->flow.function, part, parts[part]);
}

/* Returns false for an instruction that is not understood. */
static bool compute(Course *course) {
    Value at = course->at;
    if (!parts_of_type(LLVMTypeOf(at)) || !operand_count(at) || !parts_of_type(LLVMTypeOf(operand(at, 0))))
        return false;
    switch (opcode_of(at)) {
    case LLVMGetElementPtr: step_pointer(course); break;
    case LLVMICmp: course_yield(course, number_datum(literal(decide_comparison(course)))); break;
    case LLVMSelect:
        course_yield_copy(course, operand(at, decide_zero(course, operand(at, 0)) ? 2 : 1));
        break;
    case LLVMFreeze: course_yield_copy(course, operand(at, 0)); break;
    case LLVMPtrToInt: course_yield(course, course_datum(course, operand(at, 0))); break;
    case LLVMExtractValue:
        course_yield(course, course_part(course, operand(at, 0), LLVMGetIndices(at)[0]));
        break;
    case LLVMIntToPtr:
        if (width_of(operand(at, 0)) != 64) return false;
        cast_to_pointer(course);
        break;
    default: return compute_number(course);
    }
    return true;
}

void transfer_instruction(Course *course) {
    LLVMOpcode opcode = opcode_of(course->at);
    bool uses_memory = opcode == LLVMLoad || opcode == LLVMStore || opcode == LLVMAtomicRMW ||
                       opcode == LLVMAtomicCmpXchg || is_call(course->at);
    if (course->world.concurrent && uses_memory) world_disturb(&course->world, DISTURBED_HEAP);
    switch (opcode) {
    case LLVMLoad: load(course); break;
    case LLVMStore: store(course); break;
    case LLVMAtomicRMW:
    case LLVMAtomicCmpXchg: exchange(course); break;
    case LLVMAlloca: declare_local(course); break;
    case LLVMRet: return_from_function(course); break;
    case LLVMCall: invoke_callee(course); break;
    case LLVMInvoke:
    case LLVMCallBr:
    case LLVMVAArg:
        lose_operands(course);
        invoke_blindly(course);
        course_yield_any(course);
        if (opcode != LLVMVAArg) branch(course);
        break;
    default:
        if (LLVMIsATerminatorInst(course->at)) {
            branch(course);
        } else if (!compute(course)) {
            lose_operands(course);
            course_yield_any(course);
        }
    }
}
