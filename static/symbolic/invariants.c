/* static/symbolic/invariants.c: guesses invariants from a loop's comparisons and phis, and drops guesses
 * until the rest hold on entry and keep one another true. That does the work of widening, which is the guess
 * that a phi never passes its start, and of narrowing, which is the guess that it never passes what it is
 * compared with. */
#include "static/symbolic/invariants.h"

#include "static/induction.h"

enum { MAX_BLOCKS = 24, MAX_COMPARISONS = 6, MAX_PHIS = 6, MAX_EDGES = 4, MAX_STRIDE = 4 };

typedef struct {
    Routine *routine;
    const Loop *loop;
    FormulaList guesses;
} Search;

void guesses_add(Scene *scene, FormulaList *guesses, Sum guess) {
    Formula formula;
    sum_tighten(&guess);
    if (guesses->count == MAX_GOALS || !guess.count || !scene_export(scene, guess, &formula)) return;
    FOR_EACH (other, *guesses)
        if (sum_same_terms(&other->sum, &guess) && other->sum.constant == guess.constant) return;
    APPEND(&scene->routine->unit->arena, *guesses, formula);
}

void guesses_keep(FormulaList *guesses, Goals kept) {
    for (guesses->count = 0; kept; kept &= kept - 1)
        guesses->items[guesses->count++] = guesses->items[__builtin_ctzll(kept)];
}

static bool is_own_phi(const Search *search, const Symbol *symbol) {
    return symbol->kind == SYMBOL_VALUE && opcode_of(symbol->value) == LLVMPHI &&
           LLVMGetInstructionParent(symbol->value) == search->loop->header->ref;
}

static bool is_own_round(const Search *search, const Symbol *symbol) {
    return symbol->kind == SYMBOL_ROUND && symbol->loop == search->loop;
}

/* ---- Guessing ---- */

static bool is_from_before(const Search *search, const Symbol *symbol) {
    if (symbol->kind == SYMBOL_PRODUCT) return false;
    if (symbol->kind == SYMBOL_ROUND) return !loop_contains(search->loop, symbol->loop->header);
    return loop_invariant(&search->routine->procedure->flow, search->loop, symbol->value);
}

static void guess(Search *search, Scene *scene, Sum sum) {
    bool moves = false;
    for (unsigned i = 0; i < sum.count; i++) {
        const Symbol *symbol = &scene->symbols[sum.variables[i]];
        bool own = is_own_phi(search, symbol) || is_own_round(search, symbol);
        if (!own && !is_from_before(search, symbol)) return;
        moves |= own;
    }
    if (moves) guesses_add(scene, &search->guesses, sum);
}

static Sum round_of(const Search *search, Scene *scene) {
    return scene_symbol(scene, (Symbol){.kind = SYMBOL_ROUND, .loop = search->loop});
}

/* A value that is on its way to a phi is read as that phi: a test of it is a fact about the next round. */
static Sum read_side(const Search *search, Scene *scene, Value value, View view) {
    const Procedure *procedure = search->routine->procedure;
    Induction induction;
    if (loop_invariant(&procedure->flow, search->loop, value)) return scene_exact(scene, value, view);
    FOR_PHIS (phi, search->loop->header->ref) {
        if (search->loop->latch && incoming_from(phi, search->loop->latch) == value &&
            !induction_of(procedure->program->layout, &procedure->flow, phi, &induction))
            return scene_exact(scene, phi, view);
    }
    return scene_congruent(scene, value, view);
}

/* `slack` is not negative in the rounds that go on. So in every round it is so too, or it was a round ago. */
static void guess_around(Search *search, Scene *scene, Sum slack) {
    Sum round = round_of(search, scene);
    int64_t step = round.lost ? 0 : sum_factor_of(&slack, round.variables[0]);
    guess(search, scene, slack);
    guess(search, scene, sum_plus(slack, step ? -(Wide)step : 1));
}

static void guess_from_comparison(Search *search, Scene *scene, Value comparison) {
    View view = view_of_predicate(LLVMGetICmpPredicate(comparison));
    Value sides[] = {operand(comparison, 0), operand(comparison, 1)};
    bool equality = LLVMGetICmpPredicate(comparison) <= LLVMIntNE;
    for (int views = equality && width_of(sides[0]) < 64 ? 2 : 1; views--; view = VIEW_SIGNED) {
        Sum left = read_side(search, scene, sides[0], view);
        Sum difference = sum_add(left, read_side(search, scene, sides[1], view), -1);
        Sum apart = scene_congruent(scene, sides[0], view);
        apart = sum_add(apart, scene_congruent(scene, sides[1], view), -1);
        for (int sign = -1; sign <= 1; sign += 2)
            for (int gap = 0; gap <= 1; gap++) {
                guess_around(search, scene, sum_plus(sum_scaled(difference, sign), -gap));
                if (equality) guess(search, scene, sum_plus(sum_scaled(apart, sign), -gap));
            }
    }
}

static size_t find_comparisons(const Loop *loop, Condition found[MAX_COMPARISONS]) {
    size_t count = 0;
    for (int exits = 1; exits >= 0; exits--)
        for (size_t i = loop->blocks.count, seen = 0; i-- && seen++ < MAX_BLOCKS;) {
            const Block *block = loop->blocks.items[i];
            Value branch = LLVMGetBasicBlockTerminator(block->ref);
            if (block->loop != loop || !is_two_way_branch(branch)) continue;
            bool stays = loop_contains(loop, block->successors.items[0]);
            if ((stays != loop_contains(loop, block->successors.items[1])) == exits)
                count +=
                    comparisons_of(LLVMGetCondition(branch), stays, found + count, MAX_COMPARISONS - count);
        }
    for (size_t i = 0; i < loop->blocks.count && i < MAX_BLOCKS; i++)
        FOR_INSTRUCTIONS (select, loop->blocks.items[i]->ref)
            if (opcode_of(select) == LLVMSelect && loop->blocks.items[i]->loop == loop)
                count += comparisons_of(operand(select, 0), true, found + count, MAX_COMPARISONS - count);
    return count;
}

/* A phi may move one way only, and by a limited stride a round. */
static void guess_from_phi(Search *search, Scene *scene, Value phi) {
    View view = width_of(phi) < 64 ? VIEW_SIGNED : VIEW_UNSIGNED;
    Sum now = scene_exact(scene, phi, view);
    Sum travel = sum_add(now, scene_exact(scene, incoming_from(phi, search->loop->preheader), view), -1);
    guess(search, scene, travel);
    guess(search, scene, sum_scaled(travel, -1));
    for (int stride = 1; stride <= MAX_STRIDE; stride++)
        guess(search, scene, sum_slack(travel, 0, sum_scaled(round_of(search, scene), stride)));
}

static void make_guesses(Search *search, Scene *scene) {
    const Procedure *procedure = search->routine->procedure;
    Condition comparisons[MAX_COMPARISONS];
    Induction induction;
    scene_open(scene, search->routine, search->loop->header, NULL);
    size_t count = find_comparisons(search->loop, comparisons);
    if (count) guess_from_comparison(search, scene, comparisons[0].condition);
    int phis = 0;
    FOR_PHIS (phi, search->loop->header->ref)
        if (is_scalar(phi) && !induction_of(procedure->program->layout, &procedure->flow, phi, &induction) &&
            phis++ < MAX_PHIS)
            guess_from_phi(search, scene, phi);
    for (size_t i = 1; i < count; i++) guess_from_comparison(search, scene, comparisons[i].condition);
}

/* ---- Testing ---- */

/* What a formula becomes when the edge is taken. */
static Sum after_edge(const Search *search, Scene *scene, const Formula *formula, const Block *from) {
    Sum sum = sum_constant(formula->sum.constant);
    for (unsigned i = 0; i < formula->sum.count; i++) {
        const Symbol *symbol = &formula->symbols[i];
        Sum term = sum_constant(0);
        if (is_own_phi(search, symbol))
            term = scene_exact(scene, incoming_from(symbol->value, from), symbol->view);
        else if (!is_own_round(search, symbol))
            term = scene_symbol(scene, *symbol);
        else if (from != search->loop->preheader)
            term = sum_plus(round_of(search, scene), 1);
        sum = sum_add(sum, term, formula->sum.factors[i]);
    }
    return sum;
}

/* Returns whether all the guesses survive the edge. */
static bool test_edge(Search *search, Scene *scene, const Block *from) {
    Sum goals[MAX_GOALS];
    size_t count = search->guesses.count;
    scene_open(scene, search->routine, from, search->loop->header);
    for (size_t i = 0; i < count; i++) goals[i] = after_edge(search, scene, &search->guesses.items[i], from);
    if (from != search->loop->preheader)
        FOR_EACH (formula, search->guesses) system_add(&scene->system, scene_import(scene, formula));
    guesses_keep(&search->guesses, count ? scene_shows(scene, goals, all_goals(count)) : 0);
    return search->guesses.count == count;
}

static FormulaList find_invariants(Routine *routine, const Loop *loop) {
    Search search = {routine, loop, {0}};
    Scene scene;
    make_guesses(&search, &scene);
    test_edge(&search, &scene, loop->preheader);
    for (bool stable = false; !stable;) {
        stable = true;
        FOR_EACH (from, loop->header->predecessors)
            if (*from != loop->preheader) stable &= test_edge(&search, &scene, *from);
    }
    return search.guesses;
}

const FormulaList *invariants_of(Routine *routine, const Loop *loop) {
    static const FormulaList none;
    Unit *unit = routine->unit;
    FormulaList *invariants = map_get(&routine->invariants, loop);
    if (invariants) return invariants;
    if (!loop->preheader || loop->header->predecessors.count > MAX_EDGES || unit->nesting == MAX_NESTING)
        return &none;
    FOR_EACH (header, routine->open_headers) /* it would have to do without that loop's, for good */
        if (block_dominates(*header, loop->header)) return &none;

    unit->nesting++;
    APPEND(&unit->arena, routine->open_headers, loop->header);
    invariants = NEW(&unit->arena, FormulaList);
    *invariants = find_invariants(routine, loop);
    routine->open_headers.count--;
    unit->nesting--;
    map_put(&unit->arena, &routine->invariants, loop, invariants);
    return invariants;
}
