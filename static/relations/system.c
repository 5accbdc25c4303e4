/* static/relations/system.c: models of the small functions of libc that touch no stream: those of the
 * environment, of time and chance, and of ending. */
#include "static/relations/blocks.h"
#include "static/relations/cells.h"
#include "static/relations/models.h"
#include "static/relations/numbers.h"
#include "static/relations/texts.h"
#include "static/verify/host.h"

enum { LONGEST_MESSAGE = 1023 };

static void lend_string(Course *course, Wide longest) {
    Expr length = constraints_any(known_in(course), 0, longest);
    Spot spot = create_object(course, STORAGE_LENT, shifted(length, 1));
    cells_put_string(course, spot, length);
    course_yield(course, spot_pointer(spot));
}

static void describe_error(Course *course) {
    lend_string(course, LONGEST_MESSAGE);
}

static void find_variable(Course *course) {
    const Survey *survey = &course->analysis->survey;
    read_text(course, 0, NULL, USE_READ);
    if (survey_uses(survey, "putenv") || survey_uses(survey, "setenv") ||
        LLVMGetNamedGlobal(survey->program->module, "environ"))
        return;
    if (course_choose(course, 2))
        course_yield(course, null_datum());
    else
        lend_string(course, LONGEST_ARGUMENT);
}

static void find_errno(Course *course) {
    course_yield(course, pointer_datum(TARGET_ERRNO, literal(0)));
}

static void draw_number(Course *course) {
    yield_between(course, 0, INT32_MAX);
}

static void tell_time(Course *course) {
    if (!is_null_argument(course, 0))
        cells_fill(course, reach_operand(course, 0, literal(sizeof(int64_t)), USE_WRITE),
                   literal(sizeof(int64_t)), BYTES_NO_TEXT);
}

static void fail_assertion(Course *course) {
    for (int i = 0; i < 2; i++) read_text(course, i, NULL, USE_READ);
    course_abandon(course);
}

const Model models_of_system[] = {
    {"strerror", "i", describe_error},
    {"getenv", "p", find_variable},
    {"__errno_location", "", find_errno},
    {"rand", "", draw_number},
    {"random", "", draw_number},
    {"srand", "i", model_no_effect},
    {"srandom", "i", model_no_effect},
    {"abs", "i", yield_absolute_value},
    {"labs", "i", yield_absolute_value},
    {"llabs", "i", yield_absolute_value},
    {"time", "p", tell_time},
    {"clock", "", model_no_effect},
    {"getpid", "", model_no_effect},
    {"__assert_fail", "pp", fail_assertion},
    {"abort", "", course_abandon},
    {"_exit", "", course_abandon},
    {0},
};
