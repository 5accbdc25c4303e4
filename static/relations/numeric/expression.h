/* static/relations/numeric/expression.h: sums of multiples of symbols, in the integers of mathematics. A
 * symbol stands for one unknown number and is never assigned, so what is known of it stays true. Sums are
 * immutable. One that would grow too large becomes a new symbol, of which nothing is known. */
#ifndef MSAFE_RELATIONS_NUMERIC_EXPRESSION_H
#define MSAFE_RELATIONS_NUMERIC_EXPRESSION_H

#include "static/domain/interval.h"
#include "static/relations/numeric/effort.h"

#define LARGEST_CONSTANT ((Wide)1 << 80)
#define LARGEST_FACTOR ((Wide)1 << 40)

typedef uint32_t Symbol; /* a later one is greater */
typedef LIST(Symbol) Symbols;

typedef struct {
    Symbol symbol;
    int64_t factor; /* never zero */
} Monomial;

typedef const struct ExpressionBody {
    Wide constant;
    size_t count;
    Monomial *items; /* by symbol */
} *Expr;

typedef LIST(Expr) Exprs;

Expr literal(Wide constant);
Expr expr_symbol(Symbol symbol);
Symbol expr_new_symbol(void);
Expr expr_combine(Expr first, Wide first_factor, Expr second, Wide second_factor);
Expr shifted(Expr sum, Wide constant);

static inline Expr plus(Expr first, Expr second) {
    return expr_combine(first, 1, second, 1);
}

static inline Expr minus(Expr first, Expr second) {
    return expr_combine(first, 1, second, -1);
}

static inline Expr scaled(Expr sum, Wide factor) {
    return expr_combine(sum, factor, literal(0), 0);
}

static inline bool is_literal(Expr sum, Wide constant) {
    return !sum->count && sum->constant == constant;
}

static inline bool is_symbol(Expr sum) {
    return sum->count == 1 && sum->items[0].factor == 1 && !sum->constant;
}

bool expr_same_terms(Expr first, Expr second);
bool expr_equal(Expr first, Expr second);
int64_t expr_factor(Expr sum, Symbol symbol);

/* The greatest common divisor of the factors and `other`. */
Wide expr_divisor(Expr sum, Wide other);

/* The divisor is positive and divides every factor. The constant is rounded down. */
Expr expr_divided(Expr sum, Wide divisor);

/* The least multiples for which "sum >= 0" means the same. */
Expr expr_tightened(Expr sum);

/* Puts the result of `replace` for each symbol. Null, if that is ever null. */
Expr expr_mapped(Expr sum, Expr (*replace)(void *context, Symbol symbol), void *context);

typedef struct {
    Symbol symbol;
    Expr value;
} Replacement;

/* The other symbols stay, become zero, or get new names that are added to the list. */
typedef struct {
    LIST(Replacement) list;
    enum { OTHERS_STAY, OTHERS_VANISH, OTHERS_ARE_RENAMED } others;
} Substitution;

Expr expr_replacement(const Substitution *substitution, Symbol symbol); /* null if it is not listed */
Expr expr_substituted(Expr sum, Substitution *substitution);            /* `sum` itself if unchanged */

/* Appends it unless it is there. */
void exprs_include(Exprs *sums, Expr sum);

#endif
