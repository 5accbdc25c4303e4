/* static/relations/models.h: the functions of libc, and the intrinsics, that have code of their own here. A
 * model judges every pointer that its function follows. If it yields no result, the result is anything. */
#ifndef MSAFE_RELATIONS_MODELS_H
#define MSAFE_RELATIONS_MODELS_H

#include "static/relations/course.h"

typedef struct {
    const char *name;       /* a prefix if it ends in '.' */
    const char *parameters; /* the first ones: p for a pointer, i for an integer */
    void (*apply)(Course *course);
} Model;

/* Each ends with a row of nulls. */
extern const Model models_of_blocks[], models_of_bytes[], models_of_characters[], models_of_formats[],
    models_of_markers[], models_of_streams[], models_of_strings[], models_of_system[];

void model_no_effect(Course *course);

static inline Value argument(const Course *course, int position) {
    return operand(course->at, position);
}

static inline Expr size_argument(Course *course, int position) {
    return course_number(course, argument(course, position), VIEW_UNSIGNED);
}

static inline void yield_number(Course *course, Expr number) {
    course_yield(course, number_datum(number));
}

static inline void yield_between(Course *course, Wide low, Wide high) {
    yield_number(course, constraints_any(known_in(course), low, high));
}

/* The pointer in an argument, moved on. */
static inline void yield_argument(Course *course, int position, Expr distance) {
    Datum pointer = course_pointer(course, argument(course, position));
    course_yield(course, (Datum){.targets = pointer.targets, .number = plus(pointer.number, distance)});
}

static inline bool is_null_argument(Course *course, int position) {
    return targets_are_only(course_pointer(course, argument(course, position)).targets, TARGET_NULL);
}

#endif
