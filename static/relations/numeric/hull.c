/* static/relations/numeric/hull.c: a convex hull costs time exponential in the symbols, and most of its faces
 * come from the limits of machine integers. So the directions are chosen here, and isl says how far each side
 * reaches. */
#include "static/relations/numeric/hull.h"

enum {
    STEEPEST_SLANT = 8,
    MOST_SLANTED_TERMS = 4,
    MOST_SLANTED = 24,
    LARGEST_TELLING_CONSTANT = 1 << 30,
    MOST_GUESSES = 128,
    MOST_SLANTS_TRIED = 96,
    MOST_RELATED_DIRECTIONS = 160,
    LARGEST_WEIGHT = 1 << 16
};

typedef struct {
    Expr sum; /* with no constant */
    Wide least[SIDES];
} Direction;

typedef struct {
    Hull *hull;
    const Constraints *known[SIDES];
    LIST(Direction) directions;
    size_t related_directions; /* that were tried */
    Constraints result;
} Joiner;

static bool has_symbol(const Symbols *symbols, Symbol symbol) {
    effort_scan(symbols->count);
    FOR_EACH (other, *symbols)
        if (*other == symbol) return true;
    return false;
}

static void note_moving_symbols(const Vocabulary *vocabulary, Expr sum, Symbols *symbols) {
    FOR_EACH (term, *sum) {
        const Definition *definition = vocabulary_entry(vocabulary, term->symbol);
        if ((!definition || definition->moves) && !has_symbol(symbols, term->symbol))
            PUSH(*symbols, term->symbol);
    }
}

/* Takes from `pending` the inequalities that share foreign symbols with its last. */
static void project_last_pack(Exprs *pending, Exprs *result) {
    Pack pack = {0};
    pack_add_relation(&pack, pending->items[--pending->count]);
    for (size_t seen = 0; seen < pack.relation_count;) {
        seen = pack.relation_count;
        KEEP_IF(sum, *pending, !pack_touches(&pack, *sum, FIRST_FOREIGN) || !pack_add_relation(&pack, *sum));
    }
    bool visible = false;
    for (size_t i = 0; i < pack.symbol_count; i++) visible |= pack.symbols[i] < FIRST_FOREIGN;
    if (visible && pack.relation_count > 1 && !effort_is_exhausted())
        pack_project(&pack, FIRST_FOREIGN, result);
}

/* The limits of machine integers make a projection slow, and add nothing to it but spans. */
static bool is_telling(Expr sum) {
    FOR_EACH (term, *sum)
        if (magnitude(term->factor) > LARGEST_WEIGHT) return false;
    return magnitude(sum->constant) <= LARGEST_TELLING_CONSTANT;
}

/* What a side knows, in the new symbols, but for the spans of those that stay. */
static Exprs restated(const Joiner *joiner, const Translation *translation) {
    const Constraints *known = joiner->known[translation->side];
    Exprs own = {0};
    Symbols moving = {0};
    for (const Relation *relation = known->relations; relation; relation = relation->next) {
        PUSH(own, relation->sum);
        note_moving_symbols(translation->vocabulary, relation->sum, &moving);
    }
    FOR_EACH (definition, translation->vocabulary->definitions)
        if (definition->value[translation->side])
            note_moving_symbols(translation->vocabulary, definition->value[translation->side], &moving);
    FOR_EACH (symbol, moving) constraints_append_bounds(known, *symbol, &own);

    Exprs result = {0};
    Exprs pending = {0};
    FOR_EACH (zero, translation->zeros) {
        PUSH(result, *zero);
        PUSH(result, scaled(*zero, -1));
    }
    FOR_EACH (sum, own) {
        Expr translated = vocabulary_translate(translation, *sum);
        if (!has_foreign_symbol(translated))
            PUSH(result, translated);
        else if (is_telling(translated))
            PUSH(pending, translated);
    }
    while (pending.count) project_last_pack(&pending, &result);
    return result;
}

/* A symbol that means nothing on a side may have any value there, so its span comes from the other. That the
 * values could meet a relation too is not known. */
static bool holds_on(const Joiner *joiner, int side, Expr sum) {
    Expr value = vocabulary_evaluate(&joiner->hull->vocabulary, side, sum);
    return value ? constraints_imply(joiner->known[side], value) : sum->count == 1;
}

static Wide least_on(const Joiner *joiner, int side, Expr sum) {
    Expr value = vocabulary_evaluate(&joiner->hull->vocabulary, side, sum);
    if (value) return constraints_least(joiner->known[side], value);
    return sum->count == 1 ? UNBOUNDED : -UNBOUNDED;
}

static bool left_covers_right(const Joiner *joiner) {
    Vocabulary *vocabulary = &joiner->hull->vocabulary;
    Exprs stated = {0};
    for (const Relation *relation = joiner->known[LEFT]->relations; relation; relation = relation->next) {
        FOR_EACH (term, *relation->sum) vocabulary->reshaped |= !vocabulary_entry(vocabulary, term->symbol);
        PUSH(stated, relation->sum);
    }
    if (vocabulary->reshaped || joiner->hull->grew) return false;
    FOR_EACH (definition, vocabulary->definitions)
        constraints_append_bounds(joiner->known[LEFT], definition->symbol, &stated);
    for (size_t i = stated.count; i-- > 0;)
        if (!holds_on(joiner, RIGHT, stated.items[i])) return false;
    return true;
}

static bool is_usable(const Joiner *joiner, Expr sum) {
    FOR_EACH (term, *sum)
        if (magnitude(term->factor) > LARGEST_WEIGHT ||
            !vocabulary_entry(&joiner->hull->vocabulary, term->symbol))
            return false;
    return sum->count != 0;
}

/* An earlier join may have given a symbol's name to its successor, which shows in its span. */
static bool is_moving(const Joiner *joiner, const Definition *definition) {
    if (definition->moves) return true;
    Span left = constraints_span_of(joiner->known[LEFT], definition->symbol);
    Span right = constraints_span_of(joiner->known[RIGHT], definition->symbol);
    return right.low < left.low || right.high > left.high;
}

static bool moves(const Joiner *joiner, Expr sum) {
    FOR_EACH (term, *sum) {
        const Definition *definition = vocabulary_entry(&joiner->hull->vocabulary, term->symbol);
        if (definition && is_moving(joiner, definition)) return true;
    }
    return false;
}

static bool is_stated_on(const Joiner *joiner, int side, Expr sum) {
    for (const Relation *relation = joiner->known[side]->relations; relation; relation = relation->next)
        if (expr_equal(relation->sum, sum)) return true;
    return false;
}

static void add_direction(Joiner *joiner, Expr sum) {
    sum = expr_tightened(sum);
    if (!is_usable(joiner, sum) || (sum->count > 1 && joiner->related_directions == MOST_RELATED_DIRECTIONS))
        return;
    effort_scan(joiner->directions.count);
    FOR_EACH (other, joiner->directions)
        if (expr_same_terms(other->sum, sum)) return;
    joiner->related_directions += sum->count > 1;
    Direction direction = {shifted(sum, -sum->constant), {-sum->constant, -sum->constant}};
    if (moves(joiner, sum) || !is_stated_on(joiner, LEFT, sum) || !is_stated_on(joiner, RIGHT, sum)) {
        direction.least[LEFT] = least_on(joiner, LEFT, direction.sum);
        if (direction.least[LEFT] == -UNBOUNDED) return;
        direction.least[RIGHT] = least_on(joiner, RIGHT, direction.sum);
    }
    PUSH(joiner->directions, direction);
}

static void add_spans(Joiner *joiner, const Definition *definition) {
    Expr symbol = expr_symbol(definition->symbol);
    Span left = constraints_span_of(joiner->known[LEFT], definition->symbol);
    Span right = constraints_span_of(joiner->known[RIGHT], definition->symbol);
    if (definition->moves || left.low != right.low)
        add_direction(joiner, symbol);
    else if (left.low > -UNBOUNDED)
        constraints_add(&joiner->result, shifted(symbol, -left.low));
    if (definition->moves || left.high != right.high)
        add_direction(joiner, scaled(symbol, -1));
    else if (left.high < UNBOUNDED)
        constraints_add(&joiner->result, minus(literal(left.high), symbol));
}

static bool add_if_new(Joiner *joiner, Expr sum) {
    if (constraints_imply(&joiner->result, sum)) return false;
    constraints_add(&joiner->result, sum);
    return true;
}

static bool is_finite(const Direction *direction) {
    return magnitude(direction->least[LEFT]) < UNBOUNDED && magnitude(direction->least[RIGHT]) < UNBOUNDED;
}

/* Where one direction loses on the right what another gains, a sum of the two loses nothing. */
static Expr slanted(const Direction *loser, const Direction *gainer) {
    if (!is_finite(loser) || !is_finite(gainer)) return NULL;
    Wide loss = loser->least[LEFT] - loser->least[RIGHT];
    Wide gain = gainer->least[RIGHT] - gainer->least[LEFT];
    if (loss <= 0 || gain <= 0) return NULL;
    Wide divisor = (Wide)common_divisor(loss, gain);
    if (greater(loss, gain) > STEEPEST_SLANT * divisor) return NULL;
    return expr_combine(shifted(loser->sum, -loser->least[LEFT]), gain / divisor,
                        shifted(gainer->sum, -gainer->least[LEFT]), loss / divisor);
}

static void add_slants(Joiner *joiner) {
    size_t added = 0;
    size_t tried = 0;
    for (size_t terms = 2; terms <= MOST_SLANTED_TERMS; terms++)
        FOR_EACH (single, joiner->directions) {
            if (single->sum->count > 2 || !moves(joiner, single->sum)) continue;
            effort_scan(4 * joiner->directions.count);
            FOR_EACH (other, joiner->directions) {
                if (other->sum->count != terms - 1 || added == MOST_SLANTED || tried == MOST_SLANTS_TRIED)
                    continue;
                Expr sum = slanted(single, other);
                if (!sum) sum = slanted(other, single);
                if (!sum || sum->count > MOST_SLANTED_TERMS || !is_usable(joiner, sum) ||
                    magnitude(sum->constant) > LARGEST_TELLING_CONSTANT ||
                    constraints_rough_span(&joiner->result, sum).low >= 0)
                    continue;
                tried++;
                added += add_if_new(joiner, sum);
            }
        }
}

static Expr unless_foreign(void *context, Symbol symbol) {
    (void)context;
    return symbol < FIRST_FOREIGN ? expr_symbol(symbol) : literal(0);
}

static Exprs translated_guesses(const Joiner *joiner, const Translation *translation) {
    Exprs seen = {0};
    Exprs guesses = {0};
    FOR_EACH (definition, translation->vocabulary->definitions)
        if (is_moving(joiner, definition)) PUSH(guesses, expr_symbol(definition->symbol));
    FOR_EACH (guess, joiner->hull->guesses)
        if (seen.count < MOST_GUESSES && moves(joiner, *guess)) exprs_include(&seen, *guess);
    FOR_EACH (guess, seen) {
        Expr sum = expr_mapped(vocabulary_translate(translation, *guess), unless_foreign, NULL);
        exprs_include(&guesses, expr_tightened(sum));
    }
    return guesses;
}

static void join_sides(Joiner *joiner) {
    const Vocabulary *vocabulary = &joiner->hull->vocabulary;
    FOR_EACH (definition, vocabulary->definitions) add_spans(joiner, definition);
    for (int side = LEFT; side < (joiner->hull->mode == HULL_RESTATE ? RIGHT : SIDES); side++) {
        Translation translation = vocabulary_translation(vocabulary, side);
        Exprs sums = restated(joiner, &translation);
        FOR_EACH (sum, sums) add_direction(joiner, *sum);
        if (side == RIGHT || !joiner->hull->guesses.count) continue;
        Exprs guesses = translated_guesses(joiner, &translation);
        FOR_EACH (guess, guesses) add_direction(joiner, *guess);
    }
    for (size_t terms = 1; terms <= PACK_SYMBOLS; terms++)
        FOR_EACH (direction, joiner->directions) {
            Wide least = lesser(direction->least[LEFT], direction->least[RIGHT]);
            if (direction->sum->count != terms || magnitude(least) == UNBOUNDED) continue;
            if (terms <= 2)
                constraints_add(&joiner->result, shifted(direction->sum, -least));
            else
                add_if_new(joiner, shifted(direction->sum, -least));
        }
    add_slants(joiner);
}

static void keep_if_true(Joiner *joiner, Expr sum, bool guessed) {
    if (!is_usable(joiner, sum) || (guessed && constraints_imply(&joiner->result, sum))) return;
    if (holds_on(joiner, RIGHT, sum) && holds_on(joiner, LEFT, sum)) constraints_add(&joiner->result, sum);
}

static void widen_left(Joiner *joiner) {
    Translation translation = vocabulary_translation(&joiner->hull->vocabulary, LEFT);
    Exprs stated = restated(joiner, &translation);
    FOR_EACH (definition, joiner->hull->vocabulary.definitions)
        if (!definition->moves) constraints_append_bounds(joiner->known[LEFT], definition->symbol, &stated);
    Exprs guesses = translated_guesses(joiner, &translation);
    for (int related = 0; related <= 1; related++) {
        FOR_EACH (sum, stated)
            if (((*sum)->count > 1) == related) keep_if_true(joiner, *sum, false);
        FOR_EACH (sum, guesses)
            if (((*sum)->count > 1) == related) keep_if_true(joiner, *sum, true);
    }
}

/* Gives the symbols that only relations bound the spans that follow, which spares later questions. */
static void derive_spans(Joiner *joiner) {
    FOR_EACH (definition, joiner->hull->vocabulary.definitions)
        for (int sign = -1; sign <= 1 && is_moving(joiner, definition); sign += 2) {
            Expr sum = scaled(expr_symbol(definition->symbol), sign);
            Wide least = constraints_least(&joiner->result, sum);
            if (magnitude(least) < UNBOUNDED) constraints_add(&joiner->result, shifted(sum, -least));
        }
}

Constraints hull_compute(Hull *hull, const Constraints *left, const Constraints *right, Pairings pairings) {
    Joiner joiner = {.hull = hull, .known = {left, right}};
    hull->vocabulary = vocabulary_find(pairings, hull->mode == HULL_RESTATE);
    hull->grew |= hull->mode == HULL_RESTATE;
    hull->grew = !left_covers_right(&joiner);
    if (!hull->grew || hull->mode == HULL_COVER) return *left;
    if (hull->mode == HULL_FORCE || (hull->mode == HULL_WIDEN && !hull->vocabulary.reshaped))
        widen_left(&joiner);
    else
        join_sides(&joiner);
    if (hull->mode == HULL_WIDEN) derive_spans(&joiner);
    /* Sides that turn out to have no solution can leave nonsense, which must not hide the other. */
    if (joiner.result.impossible) return (Constraints){0};
    joiner.result.zeros = NULL;
    return joiner.result;
}
