/* static/relations/texts.c: the functions of <string.h>, in terms of lengths. */
#include "static/relations/texts.h"

#include "static/relations/blocks.h"
#include "static/relations/cells.h"
#include "static/relations/conditions.h"
#include "static/relations/models.h"

#include <string.h>

enum { LARGEST_BASE = 36 };

static bool has_room(Course *course, Spot spot, Expr count) {
    const Object *object = world_object(&course->world, spot.id);
    return object && count && course_hopes(course, plus(spot.offset, count), object->size);
}

static Text read_text_at(Course *course, int operand, Datum pointer, Expr limit, unsigned flags) {
    if (limit && !course_at_most(course, literal(1), limit))
        return (Text){{TARGET_NULL, literal(0)}, literal(0), literal(0)};
    Spot spot = reach_bytes(course, operand, pointer, literal(1), flags & ~USE_AT_MOST);
    Measure measure = runs_measure(course, spot);
    bool is_cut = limit && course_at_most(course, limit, measure.length);
    Text text = {spot, is_cut ? limit : measure.length, is_cut ? limit : shifted(measure.length, 1)};
    bool stops = measure.slack ? is_cut || course_hopes(course, literal(0), measure.slack)
                               : has_room(course, spot, limit);
    if (!stops && spot.id != TARGET_UNKNOWN) {
        bool claimed = reach_doubt(course, operand, "the string may have no terminator");
        if (claimed && measure.slack && !(flags & USE_AT_MOST))
            constraints_assume(known_in(course), measure.slack);
    }
    reach_member(course, operand, pointer, text.size, flags);
    return text;
}

Text read_text(Course *course, int operand, Expr limit, unsigned flags) {
    return read_text_at(course, operand, course_pointer(course, argument(course, operand)), limit, flags);
}

const char *constant_text_of(Course *course, int operand) {
    Datum pointer = course_pointer(course, argument(course, operand));
    const Object *object = world_object(&course->world, pointer.targets->items[0]);
    if (!object || object->storage != STORAGE_CONSTANT || !object->runs.count || pointer.number->count ||
        pointer.number->constant < 0 || pointer.number->constant >= object->size->constant)
        return NULL;
    if (!object->initial) return "";
    size_t size = 0;
    const char *text = LLVMGetAsString(object->initial, &size) + pointer.number->constant;
    return memchr(text, 0, size - (size_t)pointer.number->constant) ? text : NULL;
}

static Expr limit_argument(Course *course, unsigned position) {
    return LLVMGetNumArgOperands(course->at) > position ? size_argument(course, (int)position) : NULL;
}

static Expr any_up_to(Course *course, Expr most) {
    return constraints_between(known_in(course), literal(0), most);
}

static void measure(Course *course) {
    yield_number(course, read_text(course, 0, limit_argument(course, 1), USE_READ).length);
}

static Expr copy_to(Course *course, Datum destination, Text source) {
    Expr size = shifted(source.length, 1);
    Spot spot = reach_bytes(course, 0, destination, size, USE_WRITE);
    reach_apart(course, spot, size, source.spot, source.size);
    cells_put_string(course, spot, source.length);
    yield_argument(course, 0, literal(0));
    return source.length;
}

static void copy(Course *course) {
    Text source = read_text(course, 1, NULL, USE_READ);
    Expr length = copy_to(course, course_pointer(course, argument(course, 0)), source);
    if (calls(course->at, "stpcpy")) yield_argument(course, 0, length);
}

static void append(Course *course) {
    Text source = read_text(course, 1, limit_argument(course, 2), USE_READ);
    Text start = read_text(course, 0, NULL, USE_WRITE);
    Datum end = course_pointer(course, argument(course, 0));
    end.number = plus(end.number, start.length);
    reach_apart(course, start.spot, start.size, source.spot, source.size);
    copy_to(course, end, source);
}

static void copy_padded(Course *course) {
    Expr count = size_argument(course, 2);
    Text source = read_text(course, 1, count, USE_READ);
    Spot spot = reach_operand(course, 0, count, USE_WRITE);
    reach_apart(course, spot, count, source.spot, source.size);
    runs_anchor(course, spot);
    cells_fill(course, spot, source.length, BYTES_NONZERO);
    cells_fill(course, spot_after(spot, source.length), minus(count, source.length), BYTES_ZERO);
    yield_argument(course, 0, calls(course->at, "stpncpy") ? source.length : literal(0));
}

static void duplicate(Course *course) {
    Expr length = read_text(course, 0, limit_argument(course, 1), USE_READ).length;
    Spot spot = allocate_block(course, shifted(length, 1));
    cells_put_string(course, spot, length);
    course_yield(course, spot_pointer(spot));
}

/* Strings that compare equal are as long as each other, up to the limit. */
static void compare(Course *course) {
    Expr limit = limit_argument(course, 2);
    Text first = read_text(course, 0, limit, USE_AT_MOST);
    Text second = read_text(course, 1, limit, USE_AT_MOST);
    unsigned outcome = course_choose(course, 3);
    if (!outcome) constraints_equate(known_in(course), first.length, second.length);
    yield_between(course, outcome == 1 ? INT32_MIN : outcome / 2, outcome == 2 ? INT32_MAX : -(Wide)outcome);
}

static void yield_found(Course *course, Expr last) {
    if (course_choose(course, 2))
        course_yield(course, null_datum());
    else
        yield_argument(course, 0, any_up_to(course, last));
}

static void find_character(Course *course) {
    Text text = read_text(course, 0, NULL,
                          calls(course->at, "strr") || calls(course->at, "rindex") ? USE_READ : USE_AT_MOST);
    Expr wanted = course_number(course, argument(course, 1), VIEW_SIGNED);
    bool is_byte = below(known_in(course), literal(-UINT8_MAX - 1), wanted) &&
                   at_most(known_in(course), wanted, literal(UINT8_MAX));
    if (calls(course->at, "strchrnul"))
        yield_argument(course, 0, any_up_to(course, text.length));
    else if (is_byte && decide_zero(course, argument(course, 1)))
        yield_argument(course, 0, text.length);
    else
        yield_found(course, shifted(text.length, -is_byte));
}

static void find_any_of(Course *course) {
    read_text(course, 1, NULL, USE_READ);
    yield_found(course, shifted(read_text(course, 0, NULL, USE_AT_MOST).length, -1));
}

static void find_substring(Course *course) {
    Expr wanted = read_text(course, 1, NULL, USE_AT_MOST).length;
    yield_found(course, minus(read_text(course, 0, NULL, USE_AT_MOST).length, wanted));
}

static void measure_span(Course *course) {
    read_text(course, 1, NULL, USE_READ);
    yield_number(course, any_up_to(course, read_text(course, 0, NULL, USE_AT_MOST).length));
}

/* With any other, glibc leaves the end pointer as it was. */
static bool has_valid_base(Course *course) {
    if (LLVMGetNumArgOperands(course->at) < 3) return true;
    Expr base = course_number(course, argument(course, 2), VIEW_UNSIGNED);
    return course_at_most(course, base, literal(LARGEST_BASE)) &&
           !course_vanishes(course, shifted(base, -1), false);
}

static void parse_number(Course *course) {
    Datum end = course_pointer(course, argument(course, 0));
    end.number = plus(end.number, any_up_to(course, read_text(course, 0, NULL, USE_AT_MOST).length));
    if (!is_null_argument(course, 1) && has_valid_base(course))
        cells_store(course, reach_operand(course, 1, literal(POINTER_BYTES), USE_WRITE), POINTER_BYTES, end,
                    0);
}

/* Cuts out the next token, leaves the place to go on from in `saved`, and yields the token. */
static void split_at(Course *course, Spot saved) {
    Datum rest = course_pointer(course, argument(course, 0));
    if (targets_are_only(rest.targets, TARGET_NULL))
        rest = course_pick(course, cells_load(course, saved, POINTER_BYTES, unknown_pointer()));
    read_text(course, 1, NULL, USE_READ);
    Text text = read_text_at(course, 0, rest, NULL, USE_WRITE | USE_AT_MOST);
    Expr start = NULL;
    Expr next = text.length;
    if (course_choose(course, 2)) {
        start = any_up_to(course, shifted(text.length, -1));
        if (course_choose(course, 2)) {
            next = constraints_between(known_in(course), shifted(start, 2), text.length);
            cells_fill(course, spot_after(text.spot, shifted(next, -1)), literal(1), BYTES_ZERO);
        }
    }
    cells_store(course, saved, POINTER_BYTES,
                (Datum){.targets = rest.targets, .number = plus(rest.number, next)}, 0);
    course_yield(course,
                 start ? (Datum){.targets = rest.targets, .number = plus(rest.number, start)} : null_datum());
}

static void split(Course *course) {
    split_at(course, (Spot){TARGET_TOKEN_POINTER, literal(0)});
}

static void split_reentrantly(Course *course) {
    split_at(course, reach_operand(course, 2, literal(POINTER_BYTES), USE_WRITE));
}

const Model models_of_strings[] = {
    {"strlen", "p", measure},
    {"strnlen", "pi", measure},
    {"strcpy", "pp", copy},
    {"stpcpy", "pp", copy},
    {"strcat", "pp", append},
    {"strncat", "ppi", append},
    {"strncpy", "ppi", copy_padded},
    {"stpncpy", "ppi", copy_padded},
    {"strdup", "p", duplicate},
    {"strndup", "pi", duplicate},
    {"strcmp", "pp", compare},
    {"strncmp", "ppi", compare},
    {"strcasecmp", "pp", compare},
    {"strncasecmp", "ppi", compare},
    {"strchr", "pi", find_character},
    {"index", "pi", find_character},
    {"strchrnul", "pi", find_character},
    {"strrchr", "pi", find_character},
    {"rindex", "pi", find_character},
    {"strpbrk", "pp", find_any_of},
    {"strstr", "pp", find_substring},
    {"strcasestr", "pp", find_substring},
    {"strspn", "pp", measure_span},
    {"strcspn", "pp", measure_span},
    {"strtol", "pp", parse_number},
    {"strtoll", "pp", parse_number},
    {"strtoul", "pp", parse_number},
    {"strtoull", "pp", parse_number},
    {"strtod", "pp", parse_number},
    {"strtof", "pp", parse_number},
    {"strtok", "pp", split},
    {"strtok_r", "ppp", split_reentrantly},
    {0},
};
