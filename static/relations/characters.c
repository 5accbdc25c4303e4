/* static/relations/characters.c: in every locale, zero is a control character and nothing else, and the
 * digits are the same. The other ranges hold until a locale is set. */
#include "static/relations/characters.h"

#include "static/relations/conditions.h"
#include "static/relations/models.h"

#include <ctype.h>
#include <string.h>

static const struct {
    const char *function;
    int mask;
    char first, last;
} classes[] = {
    {"isdigit", _ISdigit, '0', '9'},  {"isxdigit", _ISxdigit, '0', 'f'}, {"isupper", _ISupper, 'A', 'Z'},
    {"islower", _ISlower, 'a', 'z'},  {"isalpha", _ISalpha, 'A', 'z'},   {"isalnum", _ISalnum, '0', 'z'},
    {"isspace", _ISspace, '\t', ' '}, {"isblank", _ISblank, '\t', ' '},  {"ispunct", _ISpunct, '!', '~'},
    {"isprint", _ISprint, ' ', '~'},  {"isgraph", _ISgraph, '!', '~'},
};

enum { CLASS_COUNT = sizeof classes / sizeof *classes, CASE_DISTANCE = 'a' - 'A' };

static bool has_locale(const Course *course) {
    return survey_uses(&course->analysis->survey, "setlocale") ||
           survey_uses(&course->analysis->survey, "uselocale");
}

static bool decide_class(Course *course, Value character, size_t class) {
    if (course_choose(course, 2)) return false;
    if (has_locale(course) && classes[class].mask != _ISdigit) {
        if (decide_zero(course, character)) course_abandon(course);
        return true;
    }
    Expr number = course_number(course, character, VIEW_SIGNED);
    constraints_assume(known_in(course), shifted(number, -classes[class].first));
    constraints_assume(known_in(course), minus(literal(classes[class].last), number));
    learn_from_characters(course);
    return true;
}

static Value only_user(Value value, LLVMOpcode opcode) {
    LLVMUseRef use = value ? LLVMGetFirstUse(value) : NULL;
    return use && !LLVMGetNextUse(use) && opcode_of(LLVMGetUser(use)) == opcode ? LLVMGetUser(use) : NULL;
}

/* The entry's other bits are not looked at, so they may as well be clear. */
bool load_character_class(Course *course) {
    Value entry = operand(course->at, 0);
    Value test = only_user(only_user(course->at, LLVMZExt), LLVMAnd);
    int64_t mask = 0;
    if (!test || !constant_integer(operand(test, 1), &mask) || width_of(course->at) != 16 ||
        opcode_of(entry) != LLVMGetElementPtr || operand_count(entry) != 2 ||
        LLVMGetGEPSourceElementType(entry) != LLVMTypeOf(course->at) ||
        LLVMGetNextInstruction(entry) != course->at || opcode_of(operand(entry, 0)) != LLVMLoad ||
        !calls(operand(operand(entry, 0), 0), "__ctype_b_loc"))
        return false;
    for (size_t class = 0; class < CLASS_COUNT; class ++) {
        if (classes[class].mask != mask) continue;
        yield_number(course, literal(decide_class(course, operand(entry, 1), class) ? mask : 0));
        return true;
    }
    return false;
}

static void test_class(Course *course) {
    for (size_t class = 0; class < CLASS_COUNT; class ++)
        if (!strcmp(classes[class].function, name_of(callee_of(course->at))))
            yield_number(course,
                         literal(decide_class(course, argument(course, 0), class) ? classes[class].mask : 0));
}

/* glibc's tables also take a negative char to its unsigned value. */
static void change_case(Course *course, char first, int distance) {
    Expr gap = course_datum(course, argument(course, 0)).gap;
    Expr number = course_number(course, argument(course, 0), VIEW_SIGNED);
    if (has_locale(course) || !course_at_most(course, literal(-1), number))
        number = gap ? constraints_any(known_in(course), INT8_MIN, UINT8_MAX)
                     : course_any(course, LLVMTypeOf(course->at)).number;
    else if (course_at_most(course, literal(first), number) &&
             course_at_most(course, number, literal(first + 'z' - 'a')))
        number = shifted(number, distance);
    course_yield(course, (Datum){.number = number, .gap = gap});
}

static void to_lower(Course *course) {
    change_case(course, 'A', CASE_DISTANCE);
}

static void to_upper(Course *course) {
    change_case(course, 'a', -CASE_DISTANCE);
}

static void find_class_table(Course *course) {
    course_yield(course, pointer_datum(TARGET_CLASS_POINTER, literal(0)));
}

const Model models_of_characters[] = {
    {"__ctype_b_loc", "", find_class_table},
    {"tolower", "i", to_lower},
    {"toupper", "i", to_upper},
    {"isdigit", "i", test_class},
    {"isxdigit", "i", test_class},
    {"isupper", "i", test_class},
    {"islower", "i", test_class},
    {"isalpha", "i", test_class},
    {"isalnum", "i", test_class},
    {"isspace", "i", test_class},
    {"isblank", "i", test_class},
    {"ispunct", "i", test_class},
    {"isprint", "i", test_class},
    {"isgraph", "i", test_class},
    {0},
};
