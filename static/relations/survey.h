/* static/relations/survey.h: what is found out about the program before any of it is followed: its static
 * objects, and for each function the variables that it may use and the registers that are live. */
#ifndef MSAFE_RELATIONS_SURVEY_H
#define MSAFE_RELATIONS_SURVEY_H

#include "static/relations/world.h"

/* The first static objects. */
enum {
    TARGET_STANDARD_STREAM = FIRST_STATIC,
    TARGET_ERRNO,
    TARGET_CLASS_TABLE, /* of <ctype.h> */
    TARGET_CLASS_POINTER,
    TARGET_TOKEN_POINTER, /* where strtok left off */
};

typedef struct Routine {
    const Procedure *procedure;
    size_t index;
    LIST(struct Routine *) callees; /* that it names */
    Targets uses;                   /* the variables that it, or what it calls, may name */
    bool calls_indirectly;
    bool calls_outside; /* a function that is only declared */
    bool address_taken;
    bool recursive;
    bool modifies;   /* it, or what it calls, may change memory */
    bool unreadable; /* it calls setjmp, or has a loop with two entries */
    ValueList *live; /* on entry to each block, with its phis; found on first use */
    Map live_after;
} Routine;

typedef LIST(Routine *) Routines;

typedef struct {
    const Program *program;
    Objects statics;
    Map static_of; /* from globals and functions to their Object */
    Routines routines;
    Map routine_of;
    Targets always_used; /* the variables that are reached without being named */
    Routines automatic;  /* constructors and the like, which run without a call */
    bool exposed;        /* unknown code can find addresses from the start */
    bool may_be_concurrent;
    bool replaces_allocator;
    bool indexes_by_elements; /* an array's element may serve as an index */
} Survey;

void survey_read(Survey *survey, const Program *program);

static inline Routine *survey_routine(const Survey *survey, Value function) {
    return function ? map_get(&survey->routine_of, function) : NULL;
}

/* Whether the program uses a function that it only declares. */
bool survey_uses(const Survey *survey, const char *name);

/* These fail on what is not a number or an address plus a number. */
bool survey_constant(const Survey *survey, Value constant, Datum *datum);
bool survey_pristine(const Survey *survey, const Object *object, Wide offset, unsigned size, Datum *datum);

/* The distance between the elements of the array that a pointer walks or indexes; 0 if it does neither. */
int64_t survey_stride(const Survey *survey, Value pointer, unsigned size);

#endif
