/* static/relations/course.h: one way through one instruction. Where an instruction has cases, its code asks
 * which to take as if there were an answer, and is run again for each other answer. So the cases of a test
 * are never joined on the way.
 * A course that turns out impossible goes on harmlessly to the instruction's end, and is dropped there. */
#ifndef MSAFE_RELATIONS_COURSE_H
#define MSAFE_RELATIONS_COURSE_H

#include "static/relations/liveness.h"

typedef struct Summary Summary;

typedef struct {
    bool reached;
    const char *doubt; /* the first reason why it might not hold */
} Finding;

typedef struct {
    bool costly; /* it once ran out of steps, and its calls are not followed */
    bool orphan; /* it may run unseen, and so must be proved for every context */
    bool done;   /* as an orphan */
    bool failed;
} Progress;

typedef struct {
    Inquiry *inquiry;
    Survey survey;
    Finding *findings;  /* by claim */
    Progress *progress; /* by routine */
    /* Inequalities that were tested or needed lately. Widening tries them as bounds. */
    Exprs guesses;
    LIST(Summary *) summaries;
    uint64_t deadline; /* in steps, for the running function */
    bool coarse;       /* calls are not followed, and worlds not kept apart */
} Analysis;

typedef struct {
    unsigned taken, options;
} Choice;

typedef LIST(Choice) Choices;

typedef struct {
    Analysis *analysis;
    Routine *routine;
    Value at;
    World world;
    Choices *choices;
    size_t choices_made;
    Worlds *outcomes;       /* a call of a function with several adds them here, and abandons its course */
    LLVMBasicBlockRef next; /* set by a branch */
} Course;

static inline bool analysis_is_late(const Analysis *analysis) {
    return effort_spent() > analysis->deadline;
}

static inline Constraints *known_in(Course *course) {
    return &course->world.known;
}

static inline void course_abandon(Course *course) {
    course->world.known.impossible = true;
}

/* Moves on to the next answers; false if there are no more. */
bool choices_advance(Choices *choices);

unsigned course_choose(Course *course, unsigned options);

/* Whether "sum >= 0". */
bool course_decide(Course *course, Expr sum);

static inline bool course_at_most(Course *course, Expr first, Expr second) {
    return course_decide(course, minus(second, first));
}

static inline Expr course_lesser(Course *course, Expr first, Expr second) {
    return course_at_most(course, first, second) ? first : second;
}

/* Whether the sum is zero. With `split`, a sum that is not is on one side of zero in each course. */
bool course_vanishes(Course *course, Expr sum, bool split);

/* Suggests "sum >= 0", and "sum >= -1" for the round that ends a loop, as invariants. */
void course_guess(Course *course, Expr sum);

/* Whether "first <= second" is implied, which is suggested as an invariant. */
bool course_hopes(Course *course, Expr first, Expr second);

/* ---- Registers ---- */

Datum course_any(Course *course, LLVMTypeRef type);
Datum course_part(Course *course, Value value, unsigned part);
void course_yield(Course *course, Datum result); /* does nothing if the instruction has no scalar result */
void course_yield_copy(Course *course, Value source);
void course_yield_any(Course *course);

static inline Datum course_datum(Course *course, Value value) {
    return course_part(course, value, 0);
}

/* One of a datum's targets. */
Datum course_pick(Course *course, Datum pointer);

/* A pointer with one target. */
Datum course_pointer(Course *course, Value value);

/* Notes that a datum's address goes where it is not followed. */
void course_lose(Course *course, Datum datum);

/* An integer modulo 2 to its width. */
Expr course_bits(Course *course, Value value);

/* An integer itself. */
Expr course_number(Course *course, Value value, View view);
Expr course_wrapped(Course *course, Expr bits, unsigned width, View view);

Site site_of(const Routine *routine, Value instruction);

/* ---- Claims ---- */

/* Doubts the instruction's claims of one kind, and for accesses and members those about one operand. Returns
 * whether there are any. */
bool course_doubt(Course *course, ClaimKind kind, int operand, const char *reason);

#endif
