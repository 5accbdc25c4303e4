/* static/smt/term.h: linear sums of unbounded integers, and formulas over them. Z3 sees only those that a
 * question depends on.
 * Invariant: every execution gives the atoms values that satisfy all bounds and definitions at once, those
 * of code that it did not run too. So a question may bring in any of them, or leave any out. */
#ifndef MSAFE_SMT_TERM_H
#define MSAFE_SMT_TERM_H

#include "static/arena.h"
#include "static/domain/range.h"

typedef struct Atom Atom;
typedef struct AffineNode *Affine; /* equal sums are one node */
typedef struct FormulaNode *Formula;
typedef LIST(Affine) AffineList;
typedef LIST(Formula) FormulaList;

#define UNLIMITED ((Wide)1 << 120)

typedef struct {
    Wide low, high; /* inclusive; UNLIMITED or its negative where there is no bound */
} Bounds;

#define NO_BOUNDS ((Bounds){-UNLIMITED, UNLIMITED})

/* What a term is computed from. */
typedef struct {
    size_t age;         /* the clock when the last of its unknowns was made */
    uint64_t signature; /* a bit for each of them, modulo 64 */
} Origin;

typedef enum {
    ATOM_PLAIN,
    ATOM_FLAG,    /* a truth value; the others are integers */
    ATOM_WRAPPED, /* its input, less a multiple of a power of two */
    ATOM_PRODUCT, /* of its two inputs */
    ATOM_CHOICE,  /* one of its inputs */
} AtomKind;

struct Atom {
    AtomKind kind;
    size_t id;
    Origin origin;
    Bounds bounds;
    Formula definition; /* may be null */
    AffineList inputs;
    Formula truth;    /* if set, the atom is 1 where this holds and else 0 */
    bool read_signed; /* the program takes a sum with this atom for signed */
    bool needed;      /* an obligation depends on it */
    size_t visit;     /* the last walk that came here */
    void *translation;
};

typedef struct {
    Wide factor; /* never zero */
    Atom *atom;
} Addend;

enum { MAX_ADDENDS = 12 };

struct AffineNode {
    Wide constant;
    const Addend *addends; /* in the order of their atoms' ids */
    size_t count;
    Bounds bounds;
    Origin origin;
    Formula not_negative;
};

typedef enum { FORMULA_TRUE, FORMULA_NOT_NEGATIVE, FORMULA_FLAG, FORMULA_NOT, FORMULA_AND } FormulaKind;

struct FormulaNode {
    FormulaKind kind;
    Affine sum;
    Atom *flag;
    Formula left, right;
    Formula negation;
    Origin origin;
    size_t visit;
    void *translation;
};

typedef struct {
    Arena arena;
    Map remembered;
    size_t clock; /* counts atoms */
    size_t visits;
    long steps;
    Formula yes, no;
} Terms;

void terms_open(Terms *terms);

typedef enum {
    DERIVED_WRAP,
    DERIVED_HALF,
    DERIVED_FLOOR,
    DERIVED_QUOTIENT,
    DERIVED_REMAINDER,
    DERIVED_PRODUCT,
    DERIVED_AND,
    DERIVED_BIT,
} Derivation;

/* Where a result is kept, so that the same computation gives the same atom. It is null at first. */
void **derived_slot(Terms *terms, Derivation derivation, const void *first, const void *second);

Origin origin_of_both(Origin first, Origin second);
Bounds bounds_product(Bounds first, Bounds second);
Bounds bounds_hull(Bounds first, Bounds second);

/* ---- Atoms ---- */

Atom *atom_unknown(Terms *terms, AtomKind kind, Bounds bounds);
Atom *atom_derived(Terms *terms, AtomKind kind, Bounds bounds, Origin origin); /* a function of older atoms */
void atom_define(Terms *terms, Atom *atom, Formula clause);                    /* adds to its definition */

/* ---- Sums. One that grows too long or too large becomes an unknown. ---- */

Affine affine_constant(Terms *terms, Wide constant);
Affine affine_of(Terms *terms, Atom *atom);
Affine affine_combine(Terms *terms, Affine first, Wide factor, Affine second); /* first + factor * second */
Affine affine_plus(Terms *terms, Affine sum, Wide constant);
Affine affine_times(Terms *terms, Affine sum, Wide factor);
Affine affine_divided(Terms *terms, Affine sum, Wide divisor); /* a positive divisor of its content */
Wide affine_content(Affine sum);                               /* the greatest divisor of all its numbers */
Wide affine_factor(Affine sum, const Atom *atom);
Affine affine_replaced(Terms *terms, Affine sum, Atom *atom, Affine value);
Affine affine_narrowed(Affine sum, Bounds bounds); /* records bounds that follow from the definitions */

static inline Affine affine_add(Terms *terms, Affine first, Affine second) {
    return affine_combine(terms, first, 1, second);
}

static inline Affine affine_subtract(Terms *terms, Affine first, Affine second) {
    return affine_combine(terms, first, -1, second);
}

/* NOLINTBEGIN(bugprone-macro-parentheses): the first argument is a name to declare */
#define FOR_ADDENDS(addend, sum) \
    for (const Addend *addend = (sum)->addends; addend != (sum)->addends + (sum)->count; addend++)
/* NOLINTEND(bugprone-macro-parentheses) */

/* ---- Formulas ---- */

Formula flag_of(Terms *terms, Atom *flag);
Formula negated(Terms *terms, Formula formula);
Formula both(Terms *terms, Formula first, Formula second);
Formula either(Terms *terms, Formula first, Formula second);
Formula implies(Terms *terms, Formula premise, Formula conclusion);
Formula depending(Terms *terms, Formula condition, Formula if_true, Formula if_false);
Formula at_least(Terms *terms, Affine sum, Wide low);
Formula at_most(Terms *terms, Affine sum, Wide high);
Formula within(Terms *terms, Affine sum, Bounds bounds);
Formula ordered(Terms *terms, Affine smaller, Wide gap, Affine larger); /* smaller + gap <= larger */
Formula equal(Terms *terms, Affine first, Affine second);

#endif
