/* static/relations/course.c: choices, registers and doubts. */
#include "static/relations/course.h"

enum { RECENT_GUESSES = 8 };

bool choices_advance(Choices *choices) {
    for (; choices->count; choices->count--) {
        Choice *last = &choices->items[choices->count - 1];
        if (++last->taken < last->options) return true;
    }
    return false;
}

unsigned course_choose(Course *course, unsigned options) {
    if (options <= 1 || known_in(course)->impossible) return 0;
    if (course->choices_made == course->choices->count) PUSH(*course->choices, (Choice){0, options});
    Choice choice = course->choices->items[course->choices_made++];
    if (choice.options != options) __builtin_trap();
    return choice.taken;
}

static void suggest(Course *course, Expr sum) {
    Exprs *guesses = &course->analysis->guesses;
    for (size_t back = 1; back <= RECENT_GUESSES && back <= guesses->count; back++)
        if (expr_equal(guesses->items[guesses->count - back], sum)) return;
    if (sum->count) PUSH(*guesses, sum);
}

void course_guess(Course *course, Expr sum) {
    if (!sum->count) return;
    sum = expr_tightened(sum);
    suggest(course, sum);
    suggest(course, shifted(sum, 1));
}

bool course_hopes(Course *course, Expr first, Expr second) {
    Expr room = minus(second, first);
    course_guess(course, room);
    return constraints_imply(known_in(course), room);
}

bool course_decide(Course *course, Expr sum) {
    if (!sum->count) return sum->constant >= 0;
    Expr opposite = minus(literal(-1), sum);
    course_guess(course, sum);
    course_guess(course, opposite);
    if (constraints_imply(known_in(course), sum)) return true;
    if (constraints_imply(known_in(course), opposite)) return false;
    bool holds = course_choose(course, 2) == 0;
    constraints_assume(known_in(course), holds ? sum : opposite);
    return holds;
}

bool course_vanishes(Course *course, Expr sum, bool split) {
    Constraints *known = known_in(course);
    if (!sum->count || sum->constant % expr_divisor(sum, 0)) return is_literal(sum, 0);
    sum = expr_tightened(sum);
    Expr positive = shifted(sum, -1);
    Expr negative = minus(literal(-1), sum);
    course_guess(course, positive);
    course_guess(course, negative);
    if (constraints_imply(known, positive) || constraints_imply(known, negative)) return false;
    bool no_less = constraints_imply(known, sum);
    bool no_more = constraints_imply(known, scaled(sum, -1));
    if ((no_less && no_more) || course_choose(course, 2) == 0) {
        constraints_equate(known, sum, literal(0));
        return true;
    }
    if (no_less || no_more || split)
        constraints_assume(known, no_less || (!no_more && course_choose(course, 2)) ? positive : negative);
    return false;
}

Datum course_any(Course *course, LLVMTypeRef type) {
    if (LLVMGetTypeKind(type) != LLVMIntegerTypeKind) return unknown_pointer();
    unsigned width = (unsigned)lesser(LLVMGetIntTypeWidth(type), 64);
    View view = width == 1 ? VIEW_UNSIGNED : VIEW_SIGNED;
    return number_datum(constraints_any(known_in(course), view_min(width, view), view_max(width, view)));
}

Datum course_part(Course *course, Value value, unsigned part) {
    Datum datum;
    LLVMTypeRef type = LLVMTypeOf(value);
    if (LLVMIsAConstant(value)) {
        if (survey_constant(&course->analysis->survey, value, &datum)) return datum;
    } else if (parts_of_type(type)) {
        const Binding *binding = world_binding(&course->world, value, part);
        if (binding) return binding->datum;
    }
    if (parts_of_type(type) == MOST_PARTS) type = LLVMStructGetTypeAtIndex(type, part);
    return parts_of_type(type) ? course_any(course, type) : number_datum(expr_symbol(expr_new_symbol()));
}

void course_yield(Course *course, Datum result) {
    if (!is_scalar(course->at)) return;
    if (is_pointer(course->at)) result = as_pointer(result);
    if (result.targets && width_of(course->at) < 64) {
        course_lose(course, result);
        result = course_any(course, LLVMTypeOf(course->at));
    }
    world_bind(&course->world, course->at, 0, result);
}

void course_yield_copy(Course *course, Value source) {
    for (unsigned part = 0; part < parts_of_type(LLVMTypeOf(course->at)); part++)
        world_bind(&course->world, course->at, part, course_part(course, source, part));
}

void course_yield_any(Course *course) {
    if (parts_of_type(LLVMTypeOf(course->at)))
        course_yield_copy(course, LLVMGetUndef(LLVMTypeOf(course->at)));
}

Datum course_pick(Course *course, Datum pointer) {
    pointer = as_pointer(pointer);
    if (!pointer.targets->count) {
        course_abandon(course);
        return unknown_pointer();
    }
    Target target = pointer.targets->items[course_choose(course, pointer.targets->count)];
    if (target == TARGET_NULL) return null_datum();
    return pointer.targets->count == 1 ? pointer : pointer_datum(target, pointer.number);
}

Datum course_pointer(Course *course, Value value) {
    Datum all = course_datum(course, value);
    Datum one = course_pick(course, all);
    if (all.targets && all.targets->count > 1) world_bind(&course->world, value, 0, one);
    return one;
}

static bool is_plain_text(const Object *object) {
    return object && object->storage == STORAGE_CONSTANT && object->runs.count;
}

void course_lose(Course *course, Datum datum) {
    if (!datum.targets) return;
    world_mark(&course->world, datum.targets, IS_ESCAPED);
    FOR_EACH (id, *datum.targets)
        course->world.exposed |= *id >= TARGET_UNKNOWN && *id != TARGET_STANDARD_STREAM &&
                                 !is_plain_text(world_object(&course->world, *id));
}

Expr course_bits(Course *course, Value value) {
    Datum datum = course_datum(course, value);
    if (!datum.targets) return datum.number;
    if (targets_are_only(datum.targets, TARGET_NULL)) return literal(0);
    course_lose(course, datum);
    return constraints_any(known_in(course), INT64_MIN, INT64_MAX);
}

/* Other copies of a number that is replaced should stay equal to it. */
static void replace_copies(World *world, Expr old, unsigned width, Expr replacement) {
    Objects objects = world->objects;
    FOR_EACH (object, objects)
        for (size_t i = 0; i < (*object)->cells.count; i++) {
            const Cell *cell = &(*object)->cells.items[i];
            if (cell->size * 8 == width && !cell->value.targets && expr_equal(cell->value.number, old))
                world_edit(world, (*object)->id)->cells.items[i].value.number = replacement;
        }
}

/* The view's range repeats along the integers. A sum that may lie in two repeats has a case for each. */
Expr course_wrapped(Course *course, Expr bits, unsigned width, View view) {
    Constraints *known = known_in(course);
    Expr low = literal(view_min(width, view));
    Expr high = literal(view_max(width, view));
    Wide period = (Wide)1 << width;
    suggest(course, minus(bits, low));
    suggest(course, minus(high, bits));
    if (at_most(known, low, bits) && at_most(known, bits, high)) return bits;
    Span span = constraints_span(known, minus(bits, low));
    Wide first = wide_floor(span.low, period);
    Wide last = wide_floor(span.high, period);
    if (first > last) course_abandon(course);
    if (last - first > 1 || first > last) {
        Expr number = constraints_any(known, low->constant, high->constant);
        replace_copies(&course->world, bits, width, number);
        return number;
    }
    Expr in_last = shifted(bits, -last * period);
    return first == last || course_at_most(course, low, in_last) ? in_last : shifted(in_last, period);
}

Expr course_number(Course *course, Value value, View view) {
    Expr bits = course_bits(course, value);
    Expr number = course_wrapped(course, bits, width_of(value), view);
    Datum datum = course_datum(course, value);
    if (!expr_same_terms(number, bits) && !datum.targets && !LLVMIsAConstant(value))
        world_bind(&course->world, value, 0, (Datum){.number = number, .gap = datum.gap});
    return number;
}

Site site_of(const Routine *routine, Value instruction) {
    return (routine->index + 1) * FIRST_OWN_SITE + flow_place(&routine->procedure->flow, instruction)->order;
}

bool course_doubt(Course *course, ClaimKind kind, int operand, const char *reason) {
    ClaimSpan claims = claims_at(course->analysis->inquiry->claims, course->at);
    bool found = false;
    FOR_EACH (claim, claims) {
        if (claim->kind != kind || (kind == CLAIM_ACCESS && (int)claim->access->position != operand) ||
            (kind == CLAIM_MEMBER && claim->member.operand != operand))
            continue;
        Finding *finding = &course->analysis->findings[claim->index];
        if (!finding->doubt && !known_in(course)->impossible) finding->doubt = reason;
        found = true;
    }
    return found;
}
