/* static/relations/conditions.c: integers compare in the view that the instruction names. Pointers compare by
 * their offsets only within one single object, and only where no address can wrap. */
#include "static/relations/conditions.h"

#include "static/bridge.h"
#include "static/operation.h"

enum { LOWEST_ADDRESS = 4096 };

static void learn_zero(Course *course, Datum character) {
    constraints_assume(known_in(course), scaled(character.gap, -1));
}

static void learn_nonzero(Course *course, Datum character) {
    if (character.gap && course_vanishes(course, character.gap, false)) course_abandon(course);
}

void learn_from_characters(Course *course) {
    for (const Binding *binding = course->world.registers; binding; binding = binding->next) {
        effort_scan(1);
        Datum datum = binding->datum;
        if (!datum.gap) continue;
        Span span = constraints_rough_span(known_in(course), datum.number);
        if (span.low == 0 && span.high == 0)
            learn_zero(course, datum);
        else if (is_nonzero_byte(span))
            learn_nonzero(course, datum);
    }
}

static bool lies_within(Course *course, Expr sum, Wide limit) {
    return below(known_in(course), sum, literal(limit)) && below(known_in(course), literal(-limit), sum);
}

/* That a character is not some other is seldom worth two courses. */
static bool integers_are_equal(Course *course, Value first, Value second) {
    Expr difference = minus(course_bits(course, first), course_bits(course, second));
    if (!lies_within(course, difference, (Wide)1 << width_of(first))) {
        Expr number = course_number(course, first, VIEW_SIGNED);
        difference = minus(number, course_number(course, second, VIEW_SIGNED));
    }
    Span span = constraints_rough_span(known_in(course), difference);
    bool equal = course_vanishes(course, difference, span.high - span.low > 2 * BYTE_VALUES);
    Datum one = course_datum(course, first);
    Datum other = course_datum(course, second);
    if (!equal && !other.targets && is_literal(other.number, 0)) learn_nonzero(course, one);
    if (!equal && !one.targets && is_literal(one.number, 0)) learn_nonzero(course, other);
    if (!equal || !one.gap || !other.gap) return equal;
    if (decide_zero(course, first))
        learn_zero(course, other);
    else
        learn_nonzero(course, other);
    return equal;
}

bool decide_zero(Course *course, Value integer) {
    bool zero = integers_are_equal(course, integer, LLVMConstNull(LLVMTypeOf(integer)));
    learn_from_characters(course);
    return zero;
}

static bool offsets_compare(Course *course, Expr first, Comparison comparison, Expr second) {
    if (!comparison_orders(comparison))
        return course_vanishes(course, minus(first, second), true) == (comparison == IS_EQUAL);
    Expr excess = comparison & IS_LESS ? minus(second, first) : minus(first, second);
    return course_decide(course, comparison & IS_EQUAL ? excess : shifted(excess, -1));
}

/* Objects lie above the first page and in the lower half of the address space. */
static bool cannot_wrap(Course *course, Expr offset) {
    return course_hopes(course, literal(1 - LOWEST_ADDRESS), offset) &&
           at_most(known_in(course), offset, literal((Wide)3 << 62));
}

static bool is_inside(Course *course, const Object *object, Expr offset) {
    return object->storage == STORAGE_CODE
               ? is_literal(offset, 0)
               : constraints_imply(known_in(course), offset) && below(known_in(course), offset, object->size);
}

/* Constants may be merged, and libc may lend one string twice. */
static bool are_apart(Course *course, Datum first, Datum second) {
    const Object *one = world_object(&course->world, first.targets->items[0]);
    const Object *other = world_object(&course->world, second.targets->items[0]);
    if (!one || !other || one == other || (one->traits | other->traits) & IS_MAYBE_FREED) return false;
    bool may_coincide =
        one->storage == other->storage && (one->storage == STORAGE_CONSTANT || one->storage == STORAGE_LENT);
    return !may_coincide && is_inside(course, one, first.number) && is_inside(course, other, second.number);
}

static bool pointers_compare(Course *course, Value left, Comparison comparison, Value right) {
    Datum first = course_pointer(course, left);
    Datum second = course_pointer(course, right);
    Target one = first.targets->items[0];
    Target other = second.targets->items[0];
    bool equality = !comparison_orders(comparison);
    const Object *object = world_object(&course->world, one);
    if (one == other && one == TARGET_NULL) return comparison & IS_EQUAL;
    if (one == other && object && !object->summary && !(comparison & IN_SIGNED_VIEW)) {
        bool exact = equality ? lies_within(course, minus(first.number, second.number), (Wide)1 << 64)
                              : cannot_wrap(course, first.number) && cannot_wrap(course, second.number);
        if (exact) return offsets_compare(course, first.number, comparison, second.number);
        course_guess(course, minus(first.number, second.number));
        course_guess(course, minus(second.number, first.number));
    } else if (equality && (one == TARGET_NULL || other == TARGET_NULL)) {
        Datum pointer = one == TARGET_NULL ? second : first;
        if (pointer.targets->items[0] >= TARGET_FREED && pointer.targets->items[0] != TARGET_UNKNOWN &&
            cannot_wrap(course, pointer.number))
            return comparison != IS_EQUAL;
    } else if (equality && are_apart(course, first, second)) {
        return comparison != IS_EQUAL;
    }
    return course_choose(course, 2);
}

bool decide_comparison(Course *course) {
    Value left = operand(course->at, 0);
    Value right = operand(course->at, 1);
    Comparison comparison = comparison_of(course->at);
    if (is_pointer(left) || (course_datum(course, left).targets && course_datum(course, right).targets))
        return pointers_compare(course, left, comparison, right);
    bool holds = false;
    if (comparison_orders(comparison)) {
        Expr first = course_number(course, left, comparison_view(comparison));
        holds = offsets_compare(course, first, comparison,
                                course_number(course, right, comparison_view(comparison)));
    } else {
        holds = integers_are_equal(course, left, right) == (comparison == IS_EQUAL);
    }
    learn_from_characters(course);
    return holds;
}

static Wide case_value(Value branch, unsigned successor) {
    return LLVMConstIntGetSExtValue(bridge_case_value(branch, successor));
}

static bool has_case(Value branch, Wide value) {
    effort_scan(4 * LLVMGetNumSuccessors(branch));
    for (unsigned i = 1; i < LLVMGetNumSuccessors(branch); i++)
        if (case_value(branch, i) == value) return true;
    return false;
}

static void exclude_cases(Course *course, Value subject, Expr number) {
    Span span = constraints_span(known_in(course), number);
    if (known_in(course)->impossible) return;
    while (has_case(course->at, span.low)) span.low++;
    while (has_case(course->at, span.high)) span.high--;
    constraints_assume(known_in(course), shifted(number, -span.low));
    constraints_assume(known_in(course), minus(literal(span.high), number));
    if (has_case(course->at, 0)) learn_nonzero(course, course_datum(course, subject));
}

LLVMBasicBlockRef decide_switch(Course *course) {
    Value subject = operand(course->at, 0);
    unsigned taken = course_choose(course, LLVMGetNumSuccessors(course->at));
    if (!is_scalar(subject)) return LLVMGetSuccessor(course->at, taken);
    Expr number = course_number(course, subject, VIEW_SIGNED);
    if (taken)
        constraints_equate(known_in(course), number, literal(case_value(course->at, taken)));
    else
        exclude_cases(course, subject, number);
    learn_from_characters(course);
    return LLVMGetSuccessor(course->at, taken);
}
