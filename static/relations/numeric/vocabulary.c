/* static/relations/numeric/vocabulary.c: Gaussian elimination over what each number is on the left, together
 * with how it differs on the right. */
#include "static/relations/numeric/vocabulary.h"

#define LONGEST_STRIDE ((Wide)1 << 31)

/* Numbers with equal vectors differ by the same sum of unmoving symbols on both sides. */
typedef struct {
    Expr vector;
    Expr meaning; /* in the new symbols */
} Row;

typedef LIST(Row) Basis;

typedef struct {
    const Vocabulary *vocabulary;
    int side;
} Viewpoint;

const Definition *vocabulary_entry(const Vocabulary *vocabulary, Symbol symbol) {
    effort_scan(vocabulary->definitions.count);
    FOR_EACH (definition, vocabulary->definitions)
        if (definition->symbol == symbol) return definition;
    return NULL;
}

static bool stays(const Vocabulary *vocabulary, Symbol symbol) {
    const Definition *definition = vocabulary_entry(vocabulary, symbol);
    return definition && !definition->moves;
}

static Expr if_staying(void *context, Symbol symbol) {
    return stays(((Viewpoint *)context)->vocabulary, symbol) ? expr_symbol(symbol) : literal(0);
}

static Expr set_apart(void *context, Symbol symbol) {
    const Viewpoint *view = context;
    return expr_symbol(stays(view->vocabulary, symbol) ? symbol : symbol + (FIRST_FOREIGN << view->side));
}

static Expr staying_part(const Vocabulary *vocabulary, Expr sum) {
    return expr_mapped(sum, if_staying, &(Viewpoint){vocabulary, LEFT});
}

static Expr with_foreign_symbols(const Vocabulary *vocabulary, int side, Expr sum) {
    return expr_mapped(sum, set_apart, &(Viewpoint){vocabulary, side});
}

/* The last symbol, or 0 for the constant. No two rows of a basis have the same. */
static Symbol pivot_of(Expr vector) {
    return vector->count ? vector->items[vector->count - 1].symbol : 0;
}

static Wide pivot_factor(Expr vector) {
    return vector->count ? vector->items[vector->count - 1].factor : vector->constant;
}

static Row *row_with_pivot(const Basis *basis, Expr vector) {
    effort_scan(basis->count);
    FOR_EACH (row, *basis)
        if (!is_literal(vector, 0) && pivot_of(row->vector) == pivot_of(vector)) return row;
    return NULL;
}

/* Ends with a pivot that no row has, or that is smaller than its row's. An overflow leaves a new symbol. */
static Row reduced(const Basis *basis, Row row) {
    for (const Row *other; (other = row_with_pivot(basis, row.vector));) {
        Wide times = pivot_factor(row.vector) / pivot_factor(other->vector);
        if (!times) break;
        row.vector = expr_combine(row.vector, 1, other->vector, -times);
        row.meaning = expr_combine(row.meaning, 1, other->meaning, -times);
    }
    return row;
}

/* Euclid's algorithm settles which of two rows keeps a pivot, so that no integer combination is lost. */
static void extend(Basis *basis, Row row) {
    row = reduced(basis, row);
    for (Row *other; (other = row_with_pivot(basis, row.vector));) {
        Row larger = *other;
        *other = row;
        row = reduced(basis, larger);
    }
    if (!is_literal(row.vector, 0)) PUSH(*basis, row);
}

static Symbol define(Vocabulary *vocabulary, const Expr value[SIDES], bool anew) {
    bool keeps_name = !anew && value[LEFT] && is_symbol(value[LEFT]) &&
                      !vocabulary_entry(vocabulary, value[LEFT]->items[0].symbol);
    Symbol symbol = keeps_name ? value[LEFT]->items[0].symbol : expr_new_symbol();
    vocabulary->reshaped |= !keeps_name;
    PUSH(vocabulary->definitions, (Definition){symbol, {value[LEFT], value[RIGHT]}, true});
    return symbol;
}

static void place(Vocabulary *vocabulary, Basis *basis, const Pairing *pairing, bool anew) {
    Expr base = staying_part(vocabulary, pairing->value[pairing->value[LEFT] ? LEFT : RIGHT]);
    Expr vector = literal(0);
    for (int side = LEFT; side < SIDES; side++)
        if (pairing->value[side])
            vector = plus(vector, minus(with_foreign_symbols(vocabulary, side, pairing->value[side]), base));
    Row rest = reduced(basis, (Row){vector, literal(0)});
    if (is_literal(rest.vector, 0)) {
        *pairing->joined = minus(base, rest.meaning);
        return;
    }
    Wide stride = expr_divisor(vector, vector->constant);
    if (stride > LONGEST_STRIDE) stride = 1;
    Expr origin = stride > 1 ? base : literal(0);
    Expr value[SIDES] = {0};
    for (int side = LEFT; side < SIDES; side++)
        if (pairing->value[side]) value[side] = expr_divided(minus(pairing->value[side], origin), stride);
    Expr symbol = expr_symbol(define(vocabulary, value, anew));
    *pairing->joined = expr_combine(origin, 1, symbol, stride);
    extend(basis, (Row){expr_divided(vector, stride), stride > 1 ? symbol : minus(symbol, base)});
}

static bool is_unchanged(const Pairing *pairing) {
    return pairing->value[LEFT] && pairing->value[RIGHT] &&
           expr_equal(pairing->value[LEFT], pairing->value[RIGHT]);
}

static bool all_stay(const Vocabulary *vocabulary, Expr sum) {
    FOR_EACH (term, *sum)
        if (!stays(vocabulary, term->symbol)) return false;
    return true;
}

static Basis basis_of_side(const Vocabulary *vocabulary, int side) {
    Basis basis = {0};
    FOR_EACH (definition, vocabulary->definitions) {
        if (!definition->moves || !definition->value[side]) continue;
        Expr base = staying_part(vocabulary, definition->value[side]);
        extend(&basis, (Row){minus(with_foreign_symbols(vocabulary, side, definition->value[side]), base),
                             minus(expr_symbol(definition->symbol), base)});
    }
    return basis;
}

static void place_lone_numbers(Vocabulary *vocabulary, Pairings pairings, int side, bool anew) {
    Basis basis = {0};
    FOR_EACH (pairing, pairings) {
        if (pairing->value[SIDES - 1 - side]) continue;
        if (!basis.count && pairing->value[side]->count) basis = basis_of_side(vocabulary, side);
        place(vocabulary, &basis, pairing, anew);
    }
}

Vocabulary vocabulary_find(Pairings pairings, bool anew) {
    Vocabulary vocabulary = {0};
    FOR_EACH (pairing, pairings) {
        if (anew || !is_unchanged(pairing) || pairing->value[LEFT]->count != 1) continue;
        Symbol symbol = pairing->value[LEFT]->items[0].symbol;
        if (stays(&vocabulary, symbol)) continue;
        Expr itself = expr_symbol(symbol);
        PUSH(vocabulary.definitions, (Definition){symbol, {itself, itself}, false});
    }
    Basis basis = {0};
    FOR_EACH (pairing, pairings)
        if (is_unchanged(pairing) && all_stay(&vocabulary, pairing->value[LEFT]))
            *pairing->joined = pairing->value[LEFT];
        else if (pairing->value[LEFT] && pairing->value[RIGHT])
            place(&vocabulary, &basis, pairing, anew);
    for (int side = LEFT; side < SIDES; side++) place_lone_numbers(&vocabulary, pairings, side, anew);
    return vocabulary;
}

static Expr value_on_side(void *context, Symbol symbol) {
    const Viewpoint *view = context;
    const Definition *definition = vocabulary_entry(view->vocabulary, symbol);
    return definition ? definition->value[view->side] : NULL;
}

Expr vocabulary_evaluate(const Vocabulary *vocabulary, int side, Expr sum) {
    return expr_mapped(sum, value_on_side, &(Viewpoint){vocabulary, side});
}

static Expr without_solved(const Translation *translation, Expr sum) {
    effort_scan(2 * translation->solved.count);
    FOR_EACH (zero, translation->solved) {
        Monomial pivot = (*zero)->items[(*zero)->count - 1];
        Wide amount = expr_factor(sum, pivot.symbol);
        if (amount)
            sum = expr_combine(sum, magnitude(pivot.factor), *zero, pivot.factor > 0 ? -amount : amount);
    }
    return sum;
}

Translation vocabulary_translation(const Vocabulary *vocabulary, int side) {
    Translation translation = {.vocabulary = vocabulary, .side = side};
    FOR_EACH (definition, vocabulary->definitions) {
        if (!definition->moves || !definition->value[side]) continue;
        Expr value = with_foreign_symbols(vocabulary, side, definition->value[side]);
        Expr zero = without_solved(&translation, minus(expr_symbol(definition->symbol), value));
        if (has_foreign_symbol(zero))
            PUSH(translation.solved, zero);
        else
            PUSH(translation.zeros, zero);
    }
    return translation;
}

Expr vocabulary_translate(const Translation *translation, Expr inequality) {
    Expr sum = with_foreign_symbols(translation->vocabulary, translation->side, inequality);
    return expr_tightened(without_solved(translation, sum));
}
