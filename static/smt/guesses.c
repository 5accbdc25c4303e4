/* static/smt/guesses.c: draws guesses from what a loop compares, what its accesses need, and how far its
 * variables move in a round. */
#include "static/smt/guesses.h"

#include "static/smt/machine.h"

enum { MAX_GUESSES = 40, MAX_HINTS = 200, MAX_CHOICES = 24, MAX_ADVANCE = 1 << 10 };

/* ---- What is needed ---- */

typedef struct {
    Terms *terms;
    Map next_values; /* from the atoms of wanderers */
    LIST(Atom *) pending;
} Needs;

static void need_sum(Needs *needs, Affine sum) {
    FOR_ADDENDS (addend, sum) {
        if (!addend->atom->needed) APPEND(&needs->terms->arena, needs->pending, addend->atom);
        addend->atom->needed = true;
    }
}

static void need_formula(Needs *needs, Formula formula) {
    for (; formula && formula->visit != needs->terms->visits; formula = formula->left) {
        formula->visit = needs->terms->visits;
        if (formula->sum) need_sum(needs, formula->sum);
        need_formula(needs, formula->right);
    }
}

static void need_sources(Needs *needs) {
    while (needs->pending.count) {
        Atom *atom = needs->pending.items[--needs->pending.count];
        Affine next = map_get(&needs->next_values, atom);
        if (next) need_sum(needs, next);
        need_formula(needs, atom->definition);
    }
}

static bool is_needed(Affine sum) {
    FOR_ADDENDS (addend, sum)
        if (addend->atom->needed) return true;
    return false;
}

/* So is whatever the program compares with one of them. */
void mark_needed_atoms(Trace *trace) {
    Terms *terms = &trace->terms;
    Needs needs = {.terms = terms};
    FOR_EACH (cycle, trace->cycles)
        FOR_EACH (wanderer, (*cycle)->wanderers)
            map_put(&terms->arena, &needs.next_values, wanderer->atom, wanderer->next);
    terms->visits++;
    FOR_EACH (obligation, trace->obligations)
        if (!obligation->tally->failed) need_formula(&needs, obligation->goal);
    need_sources(&needs);
    FOR_EACH (hint, trace->hints) {
        if (hint->object) continue;
        Affine gap = affine_unwrapped(terms, affine_subtract(terms, hint->larger, hint->smaller), 0);
        if (is_needed(gap)) need_sum(&needs, gap);
    }
    need_sources(&needs);
    FOR_EACH (cycle, trace->cycles)
        FOR_EACH (wanderer, (*cycle)->wanderers) (*cycle)->rounds->needed |= wanderer->atom->needed;
}

/* ---- Guesses ---- */

typedef struct {
    Terms *terms;
    const Cycle *cycle;
    AffineList guesses;
} Guesser;

static bool wanders(const Cycle *cycle, const Atom *atom) {
    FOR_EACH (wanderer, cycle->wanderers)
        if (wanderer->atom == atom) return true;
    return false;
}

static bool has_wanderer(const Cycle *cycle, Affine sum) {
    FOR_ADDENDS (addend, sum)
        if (wanders(cycle, addend->atom)) return true;
    return false;
}

/* Whether the atom has a meaning at the header. */
static bool is_at_header(const Cycle *cycle, const Atom *atom) {
    return atom->origin.age <= cycle->age || atom == cycle->rounds || wanders(cycle, atom);
}

/* A lower bound on the number of rounds alone would only repeat what holds on entry. */
static void guess(Guesser *guesser, Affine sum, Wide low) {
    const Cycle *cycle = guesser->cycle;
    Formula formula = at_least(guesser->terms, sum, low);
    if (formula->kind != FORMULA_NOT_NEGATIVE || guesser->guesses.count == MAX_GUESSES) return;
    sum = formula->sum;
    bool needed = false;
    FOR_ADDENDS (addend, sum) {
        if (!is_at_header(cycle, addend->atom)) return;
        needed |= addend->atom->origin.age > cycle->age && addend->atom->needed;
    }
    if (!needed || (!has_wanderer(cycle, sum) && affine_factor(sum, cycle->rounds) > 0)) return;
    FOR_EACH (known, guesser->guesses)
        if (*known == sum) return;
    APPEND(&guesser->terms->arena, guesser->guesses, sum);
}

/* One that the round itself makes, or null. */
static Atom *choice_in(const Cycle *cycle, Affine sum) {
    FOR_ADDENDS (addend, sum)
        if (addend->atom->kind == ATOM_CHOICE && addend->atom->origin.age > cycle->age) return addend->atom;
    return NULL;
}

/* The way of a choice that leaves a variable as it was, if there is one. */
static Affine likeliest_input(Guesser *guesser, const Atom *choice) {
    FOR_EACH (input, choice->inputs)
        if (has_wanderer(guesser->cycle, *input)) return *input;
    return affine_constant(guesser->terms, 0);
}

/* The nearest thing to the sum at the header: a variable's next value becomes the variable, and what the
 * round itself computes becomes zero. Null if that would mislead. */
static Affine at_header(Guesser *guesser, Affine sum) {
    Terms *terms = guesser->terms;
    const Cycle *cycle = guesser->cycle;
    sum = affine_unwrapped(terms, sum, cycle->age);
    FOR_EACH (wanderer, cycle->wanderers) {
        Affine beyond = affine_subtract(terms, sum, affine_unwrapped(terms, wanderer->next, cycle->age));
        if (!beyond->count && !affine_factor(sum, wanderer->atom))
            return affine_add(terms, wanderer->current, beyond);
    }
    for (int i = 0; i < MAX_CHOICES; i++) {
        Atom *choice = choice_in(cycle, sum);
        if (!choice) break;
        sum = affine_unwrapped(terms, affine_replaced(terms, sum, choice, likeliest_input(guesser, choice)),
                               cycle->age);
    }
    Affine result = sum;
    FOR_ADDENDS (addend, sum) {
        if (is_at_header(cycle, addend->atom)) continue;
        if (addend->atom->kind == ATOM_PRODUCT) return NULL;
        result = affine_replaced(terms, result, addend->atom, affine_constant(terms, 0));
    }
    return result;
}

/* A rotated loop compares the values of the next round, and either outcome may be the one that stays. */
static void guess_from_hint(Guesser *guesser, const Hint *hint) {
    Terms *terms = guesser->terms;
    Affine smaller = at_header(guesser, hint->smaller);
    Affine larger = at_header(guesser, hint->larger);
    if (!smaller || !larger) return;
    Affine gap = affine_subtract(terms, larger, smaller);
    bool is_regular = !has_wanderer(guesser->cycle, gap);
    if (hint->object) {
        if (!is_regular) guess(guesser, gap, 0);
        return;
    }
    Wide step = is_regular ? affine_factor(gap, guesser->cycle->rounds) : gap->constant;
    for (Wide sign = -1; sign <= 1; sign += 2)
        for (Wide low = 0; low <= 1; low++) {
            guess(guesser, affine_times(terms, gap, sign), low);
            guess(guesser, affine_times(terms, affine_plus(terms, gap, -step), sign), low);
        }
}

/* The likely bounds of a sum, over the ways that the round's choices can go. */
static Bounds spread(Guesser *guesser, Affine sum, int *choices) {
    Terms *terms = guesser->terms;
    sum = affine_unwrapped(terms, sum, guesser->cycle->age);
    Atom *choice = choice_in(guesser->cycle, sum);
    if (!choice || --*choices < 0) return sum->bounds;
    Bounds hull = {UNLIMITED, -UNLIMITED};
    FOR_EACH (input, choice->inputs)
        hull = bounds_hull(hull, spread(guesser, affine_replaced(terms, sum, choice, *input), choices));
    return hull;
}

static void guess_from_motion(Guesser *guesser, const Wanderer *wanderer) {
    Terms *terms = guesser->terms;
    Affine moved = affine_subtract(terms, wanderer->current, wanderer->start);
    Affine rounds = affine_of(terms, guesser->cycle->rounds);
    guess(guesser, moved, 0);
    guess(guesser, affine_times(terms, moved, -1), 0);
    if (wanderer->stride == 1) guess(guesser, wanderer->current, 0);
    int choices = MAX_CHOICES;
    Bounds advance = spread(guesser, affine_subtract(terms, wanderer->next, wanderer->current), &choices);
    if (advance.low > -MAX_ADVANCE) guess(guesser, affine_combine(terms, moved, -advance.low, rounds), 0);
    if (advance.high >= MAX_ADVANCE) return;
    Affine behind = affine_times(terms, moved, -1);
    guess(guesser, affine_combine(terms, behind, advance.high, rounds), 0);
    FOR_EACH (other, guesser->cycle->wanderers)
        if (other != wanderer && advance.high > 0)
            guess(guesser, affine_combine(terms, behind, advance.high, affine_of(terms, other->atom)), 0);
}

AffineList guess_invariants(Trace *trace, const Cycle *cycle) {
    Guesser guesser = {&trace->terms, cycle, {0}};
    FOR_EACH (wanderer, cycle->wanderers)
        if (wanderer->atom->needed) guess_from_motion(&guesser, wanderer);
    for (size_t i = cycle->first_hint; i < cycle->end_hint && i < cycle->first_hint + MAX_HINTS; i++)
        guess_from_hint(&guesser, &trace->hints.items[i]);
    return guesser.guesses;
}

Formula guess_condition(Trace *trace, const Cycle *cycle) {
    Terms *terms = &trace->terms;
    Formula condition = terms->yes;
    Map seen = {0};
    for (size_t i = cycle->first_hint; i < cycle->end_hint; i++) {
        const Object *object = trace->hints.items[i].object;
        if (!object || object->age > cycle->age || map_get(&seen, object)) continue;
        map_put(&terms->arena, &seen, object, &seen);
        condition = both(terms, condition, object->ordinary);
    }
    return condition;
}
