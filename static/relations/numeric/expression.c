/* static/relations/numeric/expression.c: the limits on constants and factors keep every product within a
 * Wide. */
#include "static/relations/numeric/expression.h"

enum { MOST_TERMS = 24 };

static Expr make(Wide constant, const Monomial *terms, size_t count) {
    if (magnitude(constant) > LARGEST_CONSTANT || count > MOST_TERMS) return expr_symbol(expr_new_symbol());
    return MAKE(struct ExpressionBody, constant, count, effort_copy(terms, count * sizeof *terms));
}

Expr literal(Wide constant) {
    static const struct ExpressionBody zero;
    return constant ? make(constant, NULL, 0) : &zero;
}

Expr expr_symbol(Symbol symbol) {
    return MAKE(struct ExpressionBody, 0, 1, MAKE(Monomial, symbol, 1));
}

Symbol expr_new_symbol(void) {
    static Symbol latest;
    return ++latest;
}

Expr expr_combine(Expr first, Wide first_factor, Expr second, Wide second_factor) {
    if (greater(magnitude(first_factor), magnitude(second_factor)) > LARGEST_FACTOR)
        return expr_symbol(expr_new_symbol());
    if (first_factor == 1 && !second->count) return shifted(first, second->constant * second_factor);
    Monomial terms[2 * MOST_TERMS];
    size_t count = 0;
    for (size_t i = 0, j = 0; i < first->count || j < second->count;) {
        Symbol left = i < first->count ? first->items[i].symbol : UINT32_MAX;
        Symbol right = j < second->count ? second->items[j].symbol : UINT32_MAX;
        Wide factor = 0;
        if (left <= right) factor += first->items[i++].factor * first_factor;
        if (right <= left) factor += second->items[j++].factor * second_factor;
        if (magnitude(factor) > LARGEST_FACTOR) return expr_symbol(expr_new_symbol());
        if (factor) terms[count++] = (Monomial){lesser(left, right), (int64_t)factor};
    }
    return make(first->constant * first_factor + second->constant * second_factor, terms, count);
}

Expr shifted(Expr sum, Wide constant) {
    if (!constant) return sum;
    if (magnitude(sum->constant + constant) > LARGEST_CONSTANT) return expr_symbol(expr_new_symbol());
    return MAKE(struct ExpressionBody, sum->constant + constant, sum->count, sum->items);
}

bool expr_same_terms(Expr first, Expr second) {
    if (first->count != second->count) return false;
    for (size_t i = 0; i < first->count; i++)
        if (first->items[i].symbol != second->items[i].symbol ||
            first->items[i].factor != second->items[i].factor)
            return false;
    return true;
}

bool expr_equal(Expr first, Expr second) {
    return first->constant == second->constant && expr_same_terms(first, second);
}

int64_t expr_factor(Expr sum, Symbol symbol) {
    FOR_EACH (term, *sum)
        if (term->symbol == symbol) return term->factor;
    return 0;
}

Wide expr_divisor(Expr sum, Wide other) {
    Stride divisor = magnitude(other);
    FOR_EACH (term, *sum)
        if (divisor != 1) divisor = common_divisor(divisor, magnitude(term->factor));
    return (Wide)divisor;
}

Expr expr_divided(Expr sum, Wide divisor) {
    if (divisor <= 1) return sum;
    Monomial terms[MOST_TERMS];
    for (size_t i = 0; i < sum->count; i++)
        terms[i] = (Monomial){sum->items[i].symbol, (int64_t)(sum->items[i].factor / divisor)};
    return make(wide_floor(sum->constant, divisor), terms, sum->count);
}

Expr expr_tightened(Expr sum) {
    return sum->count ? expr_divided(sum, expr_divisor(sum, 0)) : sum;
}

Expr expr_mapped(Expr sum, Expr (*replace)(void *context, Symbol symbol), void *context) {
    if (!sum->count) return sum;
    if (is_symbol(sum)) return replace(context, sum->items[0].symbol);
    Expr result = literal(sum->constant);
    FOR_EACH (term, *sum) {
        Expr value = replace(context, term->symbol);
        if (!value) return NULL;
        result = expr_combine(result, 1, value, term->factor);
    }
    return result;
}

Expr expr_replacement(const Substitution *substitution, Symbol symbol) {
    effort_scan(substitution->list.count);
    FOR_EACH (entry, substitution->list)
        if (entry->symbol == symbol) return entry->value;
    return NULL;
}

static Expr substitute(void *context, Symbol symbol) {
    Substitution *substitution = context;
    Expr value = expr_replacement(substitution, symbol);
    if (value) return value;
    if (substitution->others == OTHERS_STAY) return expr_symbol(symbol);
    if (substitution->others == OTHERS_VANISH) return literal(0);
    value = expr_symbol(expr_new_symbol());
    PUSH(substitution->list, (Replacement){symbol, value});
    return value;
}

Expr expr_substituted(Expr sum, Substitution *substitution) {
    FOR_EACH (term, *sum)
        if (substitution->others != OTHERS_STAY || expr_replacement(substitution, term->symbol))
            return expr_mapped(sum, substitute, substitution);
    return sum;
}

void exprs_include(Exprs *sums, Expr sum) {
    effort_scan(sums->count);
    FOR_EACH (other, *sums)
        if (expr_equal(*other, sum)) return;
    PUSH(*sums, sum);
}
