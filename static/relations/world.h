/* static/relations/world.h: an abstract state of the running function: its registers, the objects that it can
 * reach, and constraints on the numbers in both. A World is a value: a copy is cheap, and independent.
 *
 * An integer of w bits is a sum that equals it modulo 2 to the w, so arithmetic needs no care until a value
 * is compared or extended. A pointer is a set of targets and such an offset.
 *
 * An object is single, and is updated in place, or it is a summary of any number of objects from one site.
 * The references in series, in summaries and in pooled cells make up the pool. Unless an object is `shared`,
 * the pool refers to each of its members at most once; and nothing else refers to an unshared summary. So to
 * load a reference to one is to take a member out of it, which is how lists and trees are followed. */
#ifndef MSAFE_RELATIONS_WORLD_H
#define MSAFE_RELATIONS_WORLD_H

#include "static/relations/numeric/constraints.h"
#include "static/relations/targets.h"

typedef struct {
    Targets targets; /* null for a mere number */
    Expr number;     /* or the offset, which means nothing for TARGET_NULL */
    /* For a character, or else null: how far it was read before the end of a run. It is not zero if the gap
     * is positive, and it is zero if the gap is. */
    Expr gap;
} Datum;

typedef LIST(Datum) Data;

/* What one place in a single object holds. */
typedef struct {
    Expr offset;
    Datum value;
    unsigned size;
    bool pooled;
    bool echo; /* it repeats an element of a series */
} Cell;

/* What an array's elements hold: those of `size` bytes whose offsets are `origin` modulo `stride`, and lie
 * from `from` up to but not including `to`. In a summary, a field is a series of one. */
typedef struct {
    int64_t origin, stride;
    unsigned size;
    Expr from, to;
    Targets targets; /* null for mere numbers */
    Expr low, high;
} Series;

enum { POINTER_BYTES = 8, BYTE_VALUES = 256 };
/* Whether no number in the span has a low byte of zero, as a character in either view. */
static inline bool is_nonzero_byte(Span span) {
    return (span.low > 0 && span.high < BYTE_VALUES) || (span.high < 0 && span.low > -BYTE_VALUES);
}

enum { ROLE_LAST = -1, ROLE_RECENT = -2 };

/* The bytes from `start` up to `end` are not zero, and at `end` is a zero or the end of the object. So the
 * string at `start` is terminated just if `end` is below the size. In a summary it is always terminated, at
 * `end` or earlier. The role says which runs of two states to join: it is the start, if that is constant; or
 * the run holds the last zero that is known, or is the one most recently looked for. */
typedef struct {
    int64_t role;
    Expr start, end;
} Run;

typedef LIST(Span) Spans;

typedef enum {
    STORAGE_CONSTANT, /* these three have no state, and are in no World */
    STORAGE_CODE,
    STORAGE_LIBC,
    STORAGE_GLOBAL,
    STORAGE_LOCAL,
    STORAGE_HEAP,
    STORAGE_STREAM,
    STORAGE_ARGUMENT,
    STORAGE_LENT, /* a string of libc's, which may be another's too */
} Storage;

typedef enum {
    IS_ESCAPED = 1 << 0,  /* its address was stored or lost, so an unknown pointer may lead to it */
    IS_EXTERNAL = 1 << 1, /* unknown code can name it */
    IS_MAYBE_FREED = 1 << 2,
    IS_SHARED = 1 << 3,
    IS_POOLED_OUTSIDE = 1 << 4, /* the pool of a caller refers to it */
    IS_WRITTEN = 1 << 5,        /* since the function began */
} ObjectTrait;

enum { MOST_CELLS = 48, MOST_SERIES = 16, MOST_RUNS = 8 };

/* Says where an object was allocated, and through which calls. In a callee, the sites of what it was given
 * are numbered from 1 instead, so that callers with objects of the same shape look alike. */
typedef uint64_t Site;
#define FIRST_OWN_SITE ((Site)1 << 32)

typedef struct {
    Target id;
    Storage storage;
    Site site;
    bool summary;
    bool ends_in_null; /* its last eight bytes are a null pointer */
    unsigned traits;
    Expr size;    /* of a summary, the least */
    Expr largest; /* of a summary; else null */
    LIST(Cell) cells;
    LIST(Series) series;
    LIST(Run) runs;
    Value initial; /* what the pristine bytes hold; null for zeros. For STORAGE_CODE, the function. */
    Spans pristine;
} Object;

typedef LIST(const Object *) Objects;

typedef struct Binding {
    Value value;
    unsigned part; /* of a pair, as a function may return one */
    Datum datum;
    const struct Binding *next; /* the first entry for a register hides the others */
} Binding;

/* What code that is not followed may have done. Each includes those before it. */
typedef enum {
    DISTURBED_NOTHING,
    DISTURBED_EXTERNALS,
    DISTURBED_ESCAPED,
    DISTURBED_HEAP, /* it freed escaped blocks too */
    DISTURBED_EVERYTHING,
} Disturbance;

typedef struct {
    Constraints known;
    const Binding *registers;
    Objects objects;        /* by id */
    const Objects *statics; /* as the program starts, from FIRST_STATIC on */
    /* The second vocabulary: pointers to the objects, and then the numbers, that the function was given. */
    Data inputs;
    Disturbance disturbance; /* since the function began */
    bool exposed;            /* unknown code may know the address of whatever has escaped */
    bool concurrent;         /* and may act at any time */
} World;

typedef LIST(World) Worlds;

static inline Datum number_datum(Expr number) {
    return (Datum){.number = number};
}

static inline Datum pointer_datum(Target target, Expr offset) {
    return (Datum){.targets = targets_only(target), .number = offset};
}

static inline Datum null_datum(void) {
    return pointer_datum(TARGET_NULL, literal(0));
}

static inline Datum unknown_pointer(void) {
    return pointer_datum(TARGET_UNKNOWN, literal(0));
}

static inline Datum as_pointer(Datum datum) {
    if (datum.targets) return datum;
    return is_literal(datum.number, 0) ? null_datum() : unknown_pointer();
}

static inline bool has_state(const Object *object) {
    return object->storage >= STORAGE_GLOBAL;
}

const Binding *world_binding(const World *world, Value value, unsigned part); /* may be null */
void world_bind(World *world, Value value, unsigned part, Datum datum);

/* Null for the targets that are no object. */
const Object *world_object(const World *world, Target id);

/* A copy that may be changed until the object is next edited or the world is copied. */
Object *world_edit(World *world, Target id);
Object *object_copied(const Object *object);

void world_put(World *world, const Object *object); /* adds or replaces */
Target world_unused_id(const World *world);

/* Gives it an id. */
Object *world_create(World *world, Object object);

/* Does nothing to the targets that have no state. */
void world_mark(World *world, Targets targets, ObjectTrait trait);

/* Removes an object, and makes the pointers to it point to `successor`. */
void world_replace(World *world, Target id, Target successor);
void world_end_site(World *world, Site site);

void object_forget_contents(Object *object);
void world_disturb(World *world, Disturbance disturbance);

/* Every number and set of targets in an object. */
typedef struct {
    Expr *numbers[2 + 2 * MOST_CELLS + 4 * MOST_SERIES + 2 * MOST_RUNS];
    Targets *targets[MOST_CELLS + MOST_SERIES];
    size_t number_count, target_count;
} Parts;

void object_parts(const Object *object, Parts *parts);

typedef struct {
    Substitution symbols;
    Redirections targets;
} Rewriting;

/* Changes registers, inputs and the contents of objects, but neither ids nor constraints. */
void world_rewrite(World *world, Rewriting *rewriting);

/* Changes ids too. Each redirection has one target. */
void world_renumber(World *world, Redirections numbers);

/* Removes the symbols that the constraints have been found to determine. */
void world_simplify(World *world);

#endif
