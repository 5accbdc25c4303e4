/* static/relations/numeric/constraints.c: to leave an inequality out of a question is always sound, and packs
 * that would be too large do. */
#include "static/relations/numeric/constraints.h"

enum { REMEMBERED_ANSWERS = 512 };

static Wide as_lower_bound(Wide number) {
    return number < -LARGEST_CONSTANT ? -UNBOUNDED : lesser(number, LARGEST_CONSTANT);
}

Span constraints_span_of(const Constraints *known, Symbol symbol) {
    const Bounded *entry = known->spans;
    size_t passed = 1;
    for (; entry && entry->symbol != symbol; passed++) entry = entry->next;
    effort_scan(passed);
    return entry ? entry->span : (Span){-UNBOUNDED, UNBOUNDED};
}

Span constraints_rough_span(const Constraints *known, Expr sum) {
    Wide ends[2] = {sum->constant, -sum->constant}; /* lower bounds of the sum and of its negative */
    bool open[2] = {false, false};
    FOR_EACH (term, *sum) {
        Span span = constraints_span_of(known, term->symbol);
        for (int i = 0; i < 2; i++) {
            Wide factor = i ? -term->factor : term->factor;
            Wide end = factor > 0 ? span.low : span.high;
            open[i] |= magnitude(end) == UNBOUNDED;
            if (!open[i]) ends[i] += factor * end;
        }
    }
    return (Span){open[0] ? -UNBOUNDED : as_lower_bound(ends[0]),
                  open[1] ? UNBOUNDED : -as_lower_bound(ends[1])};
}

static bool has_relation(const Pack *pack, Expr sum) {
    effort_scan(pack->relation_count / 4);
    for (size_t i = 0; i < pack->relation_count; i++)
        if (pack->relations[i] == sum) return true;
    return false;
}

static Wide least_in_pack(const Constraints *known, Expr sum) {
    Pack pack;
    pack.symbol_count = pack.relation_count = pack.bits = 0;
    pack_add_symbols(&pack, sum);
    for (size_t seen = 0; seen < pack.symbol_count;) {
        seen = pack.symbol_count;
        for (const Relation *relation = known->relations; relation; relation = relation->next)
            if (pack_touches(&pack, relation->sum, 0) && !has_relation(&pack, relation->sum))
                pack_add_relation(&pack, relation->sum);
    }
    if (!pack.relation_count || effort_is_exhausted()) return -UNBOUNDED;
    for (size_t i = 0; i < pack.symbol_count; i++)
        pack.spans[i] = constraints_span_of(known, pack.symbols[i]);
    return pack_least(&pack, sum);
}

/* The place of an answer depends on no address, so neither does the count of steps. */
static Wide least_remembered(const Constraints *known, Expr sum) {
    static struct {
        const Bounded *spans;
        const Relation *relations;
        Expr sum;
        Wide least;
    } answers[REMEMBERED_ANSWERS];
    uint64_t hash = 0;
    FOR_EACH (term, *sum) hash = hash * 31 + (uint64_t)term->symbol * 7 + (uint64_t)term->factor;
    __auto_type answer = &answers[hash % REMEMBERED_ANSWERS];
    if (answer->spans != known->spans || answer->relations != known->relations ||
        !expr_same_terms(answer->sum, sum))
        *answer = (__typeof__(*answer)){known->spans, known->relations, sum, least_in_pack(known, sum)};
    if (magnitude(answer->least) == UNBOUNDED) return answer->least;
    return as_lower_bound(answer->least - answer->sum->constant + sum->constant);
}

Wide constraints_least(const Constraints *known, Expr sum) {
    if (known->impossible) return UNBOUNDED;
    Wide rough = constraints_rough_span(known, sum).low;
    return sum->count && known->relations ? greater(rough, least_remembered(known, sum)) : rough;
}

Wide constraints_most(const Constraints *known, Expr sum) {
    return -constraints_least(known, scaled(sum, -1));
}

Span constraints_span(const Constraints *known, Expr sum) {
    return (Span){constraints_least(known, sum), constraints_most(known, sum)};
}

static bool is_stated(const Constraints *known, Expr sum) {
    if (sum->count < 2) return false;
    for (const Relation *relation = known->relations; relation; relation = relation->next) {
        effort_scan(1);
        if (relation->sum->constant <= sum->constant && expr_same_terms(relation->sum, sum)) return true;
    }
    return false;
}

bool constraints_imply(const Constraints *known, Expr sum) {
    if (known->impossible) return true;
    Span rough = constraints_rough_span(known, sum);
    if (rough.low >= 0 || rough.high < 0) return rough.low >= 0;
    sum = expr_tightened(sum);
    return is_stated(known, sum) || constraints_least(known, sum) >= 0;
}

static void note_zero(Constraints *known, Expr sum) {
    known->zeros = MAKE(Relation, sum, known->zeros);
}

static void set_span(Constraints *known, Symbol symbol, Span span) {
    known->spans = MAKE(Bounded, span, symbol, known->spans);
    known->impossible |= span.low > span.high;
    if (span.low == span.high) note_zero(known, shifted(expr_symbol(symbol), -span.low));
}

/* Shares the longest tail that it can. */
static const Relation *without_weaker(const Relation *relations, Expr sum) {
    if (!relations) return NULL;
    if (expr_same_terms(relations->sum, sum)) return relations->next;
    const Relation *rest = without_weaker(relations->next, sum);
    return rest == relations->next ? relations : MAKE(Relation, relations->sum, rest);
}

void constraints_add(Constraints *known, Expr sum) {
    sum = expr_tightened(sum);
    Span rough = constraints_rough_span(known, sum);
    known->impossible |= rough.high < 0;
    if (known->impossible || rough.low >= 0 || is_stated(known, sum)) return;
    if (sum->count > 1) {
        known->relations = MAKE(Relation, sum, without_weaker(known->relations, sum));
        return;
    }
    Span span = constraints_span_of(known, sum->items[0].symbol);
    if (sum->items[0].factor > 0)
        span.low = -sum->constant;
    else
        span.high = sum->constant;
    set_span(known, sum->items[0].symbol, span);
}

void constraints_assume(Constraints *known, Expr sum) {
    sum = expr_tightened(sum);
    if (constraints_rough_span(known, sum).low >= 0 || is_stated(known, sum)) return;
    Wide most = constraints_most(known, sum);
    known->impossible |= most < 0;
    constraints_add(known, sum);
    if (most != 0) return;
    constraints_add(known, scaled(sum, -1));
    note_zero(known, sum);
}

void constraints_equate(Constraints *known, Expr first, Expr second) {
    Expr difference = minus(first, second);
    constraints_assume(known, difference);
    constraints_assume(known, scaled(difference, -1));
    if (difference->count) note_zero(known, difference);
}

Expr constraints_any(Constraints *known, Wide low, Wide high) {
    known->impossible |= low > high;
    if (low >= high) return literal(known->impossible ? 0 : low);
    Symbol symbol = expr_new_symbol();
    set_span(known, symbol, (Span){as_lower_bound(low), -as_lower_bound(-high)});
    return expr_symbol(symbol);
}

Expr constraints_between(Constraints *known, Expr low, Expr high) {
    if (expr_equal(low, high)) return low;
    Expr number = constraints_any(known, constraints_rough_span(known, low).low,
                                  constraints_rough_span(known, high).high);
    constraints_add(known, minus(number, low));
    constraints_assume(known, minus(high, number));
    return number;
}

Expr constraints_beyond(Constraints *known, Expr first, Expr second, int sign) {
    if (sign < 0) return scaled(constraints_beyond(known, scaled(first, -1), scaled(second, -1), 1), -1);
    if (at_most(known, second, first)) return first;
    if (at_most(known, first, second)) return second;
    Wide most = greater(constraints_most(known, first), constraints_most(known, second));
    if (magnitude(most) < UNBOUNDED) return literal(most);
    Expr number = expr_symbol(expr_new_symbol());
    constraints_add(known, minus(number, first));
    constraints_add(known, minus(number, second));
    return number;
}

void constraints_append_bounds(const Constraints *known, Symbol symbol, Exprs *sums) {
    Span span = constraints_span_of(known, symbol);
    if (span.low > -UNBOUNDED) PUSH(*sums, shifted(expr_symbol(symbol), -span.low));
    if (span.high < UNBOUNDED) PUSH(*sums, minus(literal(span.high), expr_symbol(symbol)));
}

static void eliminate(Constraints *known, Replacement solved) {
    Substitution substitution = {{&solved, 1, 1}, OTHERS_STAY};
    Constraints before = *known;
    Exprs changed = {0};
    constraints_append_bounds(known, solved.symbol, &changed);
    known->relations = known->zeros = NULL;
    for (const Relation *relation = before.relations; relation; relation = relation->next)
        if (expr_factor(relation->sum, solved.symbol))
            PUSH(changed, relation->sum);
        else
            known->relations = MAKE(Relation, relation->sum, known->relations);
    for (const Relation *zero = before.zeros; zero; zero = zero->next)
        note_zero(known, expr_substituted(zero->sum, &substitution));
    FOR_EACH (sum, changed) constraints_add(known, expr_substituted(*sum, &substitution));
}

/* The latest symbol goes, since the earlier ones are those that other states have too. */
bool constraints_solve(Constraints *known, Replacement *solved) {
    while (known->zeros && !known->impossible) {
        Expr zero = known->zeros->sum;
        known->zeros = known->zeros->next;
        Wide divisor = expr_divisor(zero, 0);
        known->impossible = divisor ? zero->constant % divisor != 0 : zero->constant != 0;
        if (!divisor || known->impossible) continue;
        zero = expr_divided(zero, divisor);
        for (size_t i = zero->count; i-- > 0;) {
            Monomial term = zero->items[i];
            if (magnitude(term.factor) != 1) continue;
            *solved =
                (Replacement){term.symbol, expr_combine(expr_symbol(term.symbol), 1, zero, -term.factor)};
            eliminate(known, *solved);
            return true;
        }
    }
    return false;
}
