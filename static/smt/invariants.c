/* static/smt/invariants.c: Houdini. All guesses are assumed, and each counterexample takes away those that it
 * breaks, until the rest hold on entry and survive a round. A guess that fails only where an allocation went
 * wrong is kept under the condition that none did, which a run-time guard can then supply. */
#include "static/smt/invariants.h"

#include "static/smt/guesses.h"

typedef enum { STANDING_PLAIN, STANDING_CONDITIONAL, STANDING_DROPPED } Standing;
typedef enum { MOMENT_ENTRY, MOMENT_HEADER, MOMENT_LATCH, MOMENT_COUNT } Moment;

typedef struct {
    Formula at[MOMENT_COUNT];
    Standing standing;
} Guess;

typedef struct {
    Cycle *cycle;
    Formula condition;
    LIST(Guess) guesses;
} Inquiry;

typedef struct {
    Trace *trace;
    Terms *terms;
    Solver *solver;
    Inquiry *inquiries; /* by cycle, from `first` */
    size_t first;
} Houdini;

/* ---- Guesses ---- */

static Affine value_at(Terms *terms, const Cycle *cycle, Affine sum, Moment moment) {
    if (moment == MOMENT_HEADER) return sum;
    Affine result = moment == MOMENT_ENTRY
                        ? affine_replaced(terms, sum, cycle->rounds, affine_constant(terms, 0))
                        : affine_plus(terms, sum, affine_factor(sum, cycle->rounds));
    FOR_EACH (wanderer, cycle->wanderers) {
        Wide factor = affine_factor(sum, wanderer->atom);
        if (!factor) continue;
        Affine change = affine_subtract(terms, moment == MOMENT_ENTRY ? wanderer->start : wanderer->next,
                                        wanderer->current);
        if (affine_content(change) % wanderer->stride)
            return affine_of(terms, atom_unknown(terms, ATOM_PLAIN, NO_BOUNDS));
        result = affine_combine(terms, result, factor, affine_divided(terms, change, wanderer->stride));
    }
    return result;
}

static Inquiry open_inquiry(Houdini *houdini, Cycle *cycle) {
    Terms *terms = houdini->terms;
    Inquiry inquiry = {cycle, guess_condition(houdini->trace, cycle), {0}};
    AffineList sums = guess_invariants(houdini->trace, cycle);
    FOR_EACH (sum, sums) {
        Guess guess = {0};
        for (Moment moment = 0; moment < MOMENT_COUNT; moment++)
            guess.at[moment] = at_least(terms, value_at(terms, cycle, *sum, moment), 0);
        if (guess.at[MOMENT_ENTRY] != terms->no) APPEND(&terms->arena, inquiry.guesses, guess);
    }
    return inquiry;
}

static Formula claim_of(Terms *terms, const Inquiry *inquiry, const Guess *guess, Moment moment) {
    if (guess->standing == STANDING_DROPPED) return terms->yes;
    return guess->standing == STANDING_PLAIN ? guess->at[moment]
                                             : implies(terms, inquiry->condition, guess->at[moment]);
}

static Formula all_claims(Terms *terms, const Inquiry *inquiry, Moment moment) {
    Formula all = terms->yes;
    FOR_EACH (guess, inquiry->guesses) all = both(terms, all, claim_of(terms, inquiry, guess, moment));
    return all;
}

static void publish(Terms *terms, const Inquiry *inquiry) {
    Cycle *cycle = inquiry->cycle;
    cycle->invariant->definition = implies(terms, cycle->entered, all_claims(terms, inquiry, MOMENT_HEADER));
}

/* ---- Weeding ---- */

static bool drop_broken(Houdini *houdini, Inquiry *inquiry, Moment moment) {
    bool excused = !solver_example_has(houdini->solver, inquiry->condition);
    bool dropped = false;
    FOR_EACH (guess, inquiry->guesses) {
        Standing lower = excused ? STANDING_CONDITIONAL : STANDING_DROPPED;
        if (guess->standing >= lower || solver_example_has(houdini->solver, guess->at[moment])) continue;
        guess->standing = lower;
        dropped = true;
    }
    return dropped;
}

/* For when the question about all of them is too hard. Returns whether any was dropped. */
static bool ask_one_by_one(Houdini *houdini, Inquiry *inquiry, Moment moment, Formula given) {
    bool dropped = false;
    FOR_EACH (guess, inquiry->guesses) {
        Formula claim = implies(houdini->terms, given, claim_of(houdini->terms, inquiry, guess, moment));
        if (solver_ask(houdini->solver, claim) == ANSWER_FOLLOWS) continue;
        guess->standing = STANDING_DROPPED;
        dropped = true;
    }
    return dropped;
}

/* Returns whether any guess had to be weakened. */
static bool weed(Houdini *houdini, Inquiry *inquiry, Moment moment) {
    Terms *terms = houdini->terms;
    Cycle *cycle = inquiry->cycle;
    if (all_claims(terms, inquiry, moment) == terms->yes) return false;
    FormulaList topics = {0};
    APPEND(&terms->arena, topics, all_claims(terms, inquiry, moment));
    APPEND(&terms->arena, topics, inquiry->condition);
    if (moment == MOMENT_LATCH) APPEND(&terms->arena, topics, all_claims(terms, inquiry, MOMENT_HEADER));
    cycle->invariant->definition = NULL;
    solver_enter(houdini->solver, terms, moment == MOMENT_ENTRY ? cycle->at_entry : cycle->at_latch, &topics);
    bool weakened = false;
    for (;; weakened = true) {
        Formula given = moment == MOMENT_ENTRY ? terms->yes : all_claims(terms, inquiry, MOMENT_HEADER);
        Answer answer =
            solver_ask(houdini->solver, implies(terms, given, all_claims(terms, inquiry, moment)));
        if (answer == ANSWER_FOLLOWS) break;
        if (answer == ANSWER_COUNTEREXAMPLE && drop_broken(houdini, inquiry, moment)) continue;
        if (!ask_one_by_one(houdini, inquiry, moment, given)) break;
    }
    solver_leave(houdini->solver);
    publish(terms, inquiry);
    return weakened;
}

/* The loops inside rest on this one's guesses, so they are done again whenever it loses one. */
static void settle(Houdini *houdini, size_t index) {
    Inquiry *inquiry = &houdini->inquiries[index - houdini->first];
    weed(houdini, inquiry, MOMENT_ENTRY);
    publish(houdini->terms, inquiry);
    size_t end = inquiry->cycle->end;
    do {
        for (size_t inner = index + 1; inner < end; inner = houdini->trace->cycles.items[inner]->end)
            settle(houdini, inner);
    } while (weed(houdini, inquiry, MOMENT_LATCH) && index + 1 < end);
}

void find_invariants(Trace *trace, Solver *solver, size_t index) {
    size_t count = trace->cycles.items[index]->end - index;
    Houdini houdini = {trace, &trace->terms, solver, NEW_ARRAY(&trace->terms.arena, Inquiry, count), index};
    for (size_t i = 0; i < count; i++) {
        long steps = trace->terms.steps;
        houdini.inquiries[i] = open_inquiry(&houdini, trace->cycles.items[index + i]);
        *solver_budget(solver) -= trace->terms.steps - steps;
        if (*solver_budget(solver) <= 0) return;
    }
    settle(&houdini, index);
}
