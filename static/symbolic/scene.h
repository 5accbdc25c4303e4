/* static/symbolic/scene.h: the relations between values that hold at one place in a function.
 * A scene starts empty. Each value that is read into it brings its definition, its numeric range, the branch
 * conditions that mention it and the invariants of its loop, so only a question's slice is ever built.
 * Invariant: whenever execution is at the place, the latest values of the symbols satisfy the system. */
#ifndef MSAFE_SYMBOLIC_SCENE_H
#define MSAFE_SYMBOLIC_SCENE_H

#include "static/symbolic/system.h"
#include "static/symbolic/unit.h"

enum { MAX_CONDITIONS = 32, MAX_CHOICES = 12, MAX_GOALS = 64 };

typedef enum {
    SYMBOL_VALUE,    /* `value` in `view`; a pointer is its address */
    SYMBOL_QUOTIENT, /* the same, divided by `divisor` and rounded down */
    SYMBOL_ROUND,    /* how often `loop` has jumped back since it was entered */
    SYMBOL_PRODUCT,  /* of two other variables */
} SymbolKind;

typedef struct {
    SymbolKind kind;
    View view;
    union {
        Value value;
        const Loop *loop;
    };
    int64_t divisor;
    Variable factors[2];
} Symbol;

/* A sum in a form that outlives its scene. It has no products. */
typedef struct {
    Sum sum;
    Symbol symbols[SUM_MAX_TERMS]; /* by term */
} Formula;

typedef LIST(Formula) FormulaList; /* where they are facts, none is negative */

typedef unsigned __int128 Mentions; /* a hashed set of values; a collision costs only time */
typedef uint64_t Goals;             /* a set of positions in an array of sums */

typedef struct {
    Value condition;
    bool outcome;
    Mentions mentions;
} Condition;

typedef struct {
    Routine *routine;
    const Block *block;
    System system;
    Symbol symbols[MAX_VARIABLES];
    unsigned defined; /* the symbols before this one have their facts in the system */
    Mentions mentions;
    Condition conditions[MAX_CONDITIONS]; /* true here, and not yet read */
    Value choices[MAX_CHOICES];           /* merges whose cases are not yet told apart */
    unsigned condition_count, choice_count;
} Scene;

/* ---- scene.c ---- */

/* The place is in `block`; if `successor` is given, on the edge to it. */
void scene_open(Scene *scene, Routine *routine, const Block *block, const Block *successor);

/* Those of the `wanted` sums that are shown not to be negative. */
Goals scene_shows(Scene *scene, const Sum *goals, Goals wanted);

static inline bool scene_shows_one(Scene *scene, Sum goal) {
    return scene_shows(scene, &goal, 1);
}

/* The comparisons that `condition` having this outcome implies, at most `room` of them. */
size_t comparisons_of(Value condition, bool outcome, Condition *found, size_t room);

/* The view in which an ordering holds. */
View view_of_predicate(LLVMIntPredicate predicate);

/* ---- reading.c ---- */

Sum scene_symbol(Scene *scene, Symbol symbol);

/* The very number. */
Sum scene_exact(Scene *scene, Value value, View view);

/* A sum that equals the value modulo 2 to its width; what cannot be taken apart is read in `view`. */
Sum scene_congruent(Scene *scene, Value value, View view);

Sum scene_product(Scene *scene, Sum a, Sum b);

/* `unit` times those of the counts that are not null. */
Sum scene_size(Scene *scene, uint64_t unit, const Value counts[2], View view);

/* False if the sum is lost or has a product. */
bool scene_export(const Scene *scene, Sum sum, Formula *formula);
Sum scene_import(Scene *scene, const Formula *formula);

Mentions mention_of(const Routine *routine, Value value);

/* ---- definitions.c ---- */

/* Adds what is true of a variable by the meaning of its symbol. */
void scene_define(Scene *scene, Variable variable);

/* Whether the value is a minimum, a maximum or a saturating difference: one thing if its operands are in
 * order, and another if they are not. */
bool is_clamp(Value value);
void scene_assume_clamp(Scene *scene, Value clamp, bool in_order);

#endif
