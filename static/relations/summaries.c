/* static/relations/summaries.c: a recursive call uses the exits that have been found so far, or widens the
 * context; either way the function is followed again until nothing changes. The summaries that were made on
 * the way rest on the old exits, and are dropped. */
#include "static/relations/summaries.h"

#include "static/relations/context.h"
#include "static/relations/merge.h"
#include "static/relations/partition.h"
#include "static/relations/shape.h"
#include "static/relations/walk.h"

enum { MOST_CANDIDATES = 8, MANY_CONTEXTS = 48, DEEPEST_RECURSION = 12, MOST_GUESSES = 64 };

struct Summary {
    Routine *routine;
    Invariant context; /* it is pending if a recursive call has widened it */
    Symbols inputs;    /* the context's symbols */
    Worlds exits;
    Exprs guesses; /* about the inputs, for the callers' loops */
    bool active;
    bool consulted; /* while it was active */
};

static bool is_candidate(const Summary *summary, const Routine *routine, uint64_t key, const World *context) {
    return summary->routine == routine && summary->context.key == key &&
           summary->context.world.inputs.count == context->inputs.count;
}

/* Finds the caller's values of the summary's inputs, if the summary covers the context. */
static bool covers(Analysis *analysis, const Summary *summary, World context, Exprs *actuals) {
    Hull hull = {.mode = HULL_COVER};
    merge_pair(&analysis->survey, summary->context.world, context, &hull);
    *actuals = (Exprs){0};
    for (size_t i = 0; !hull.grew && i < summary->inputs.count; i++)
        PUSH(*actuals, vocabulary_evaluate(&hull.vocabulary, RIGHT, expr_symbol(summary->inputs.items[i])));
    return !hull.grew;
}

static void restate_context(Analysis *analysis, Summary *summary) {
    Hull hull = {.mode = HULL_RESTATE};
    summary->context.world =
        merge_pair(&analysis->survey, summary->context.world, summary->context.world, &hull);
    summary->inputs = (Symbols){0};
    FOR_EACH (definition, hull.vocabulary.definitions) PUSH(summary->inputs, definition->symbol);
}

static void end_frame(World *world) {
    Objects objects = world->objects;
    FOR_EACH (object, objects)
        if ((*object)->storage == STORAGE_LOCAL && (*object)->site >= FIRST_OWN_SITE)
            world_replace(world, (*object)->id, TARGET_ENDED);
    shape_tidy(world, false);
}

static bool walk_once(Analysis *analysis, Summary *summary, Worlds *exits) {
    World entry = summary->context.world;
    OWN(entry.inputs);
    FOR_EACH (symbol, summary->inputs) PUSH(entry.inputs, number_datum(expr_symbol(*symbol)));
    summary->context.pending = summary->consulted = false;
    summary->context.rounds++;
    summary->context.first_guess = analysis->guesses.count;
    if (!walk_routine(analysis, summary->routine, entry, exits)) return false;
    FOR_EACH (exit, *exits) end_frame(exit);
    *exits = partition_reduce(analysis, *exits, summary->consulted ? POINT_CYCLE : POINT_PLAIN);
    return !analysis_is_late(analysis);
}

/* Returns false on failure, and sets `grew` if the exits that were known did not cover these. */
static bool cover_exits(Analysis *analysis, Summary *summary, Invariants *known, Worlds exits, bool *grew) {
    FOR_EACH (exit, exits)
        if (!partition_cover(analysis, known, *exit)) return false;
    summary->exits = (Worlds){0};
    FOR_EACH (invariant, *known) {
        *grew |= invariant->pending;
        invariant->rounds += invariant->pending;
        invariant->pending = false;
        PUSH(summary->exits, invariant->world);
    }
    return true;
}

static bool reach_fixed_point(Analysis *analysis, Summary *summary) {
    size_t older = analysis->summaries.count;
    Invariants known = {0};
    for (bool grew = true; grew;) {
        Worlds exits = {0};
        analysis->summaries.count = older;
        if (!walk_once(analysis, summary, &exits)) return false;
        grew = summary->context.pending;
        if (grew) {
            restate_context(analysis, summary);
            known.count = summary->exits.count = 0;
        } else if (!summary->consulted) {
            summary->exits = exits;
        } else if (!cover_exits(analysis, summary, &known, exits, &grew)) {
            return false;
        }
    }
    return true;
}

static void keep_guesses(Analysis *analysis, Summary *summary, size_t first) {
    Substitution inputs = {.others = OTHERS_VANISH};
    FOR_EACH (symbol, summary->inputs) PUSH(inputs.list, (Replacement){*symbol, expr_symbol(*symbol)});
    for (size_t i = summary->context.first_guess;
         i < analysis->guesses.count && summary->guesses.count < MOST_GUESSES; i++) {
        Expr guess = expr_substituted(analysis->guesses.items[i], &inputs);
        if (guess->count) exprs_include(&summary->guesses, guess);
    }
    analysis->guesses.count = first;
}

/* A callee may use most of what its caller has left, so that the caller can still finish without it. */
static bool compute(Analysis *analysis, Summary *summary) {
    size_t older = analysis->summaries.count;
    size_t first_guess = analysis->guesses.count;
    uint64_t deadline = analysis->deadline;
    analysis->deadline -= (deadline - effort_spent()) / 8;
    restate_context(analysis, summary);
    PUSH(analysis->summaries, summary);
    summary->active = true;
    bool finished = reach_fixed_point(analysis, summary);
    summary->active = false;
    analysis->deadline = deadline;
    keep_guesses(analysis, summary, first_guess);
    if (finished) return true;
    analysis->summaries.count = older;
    analysis->progress[summary->routine->index].costly = true;
    return false;
}

/* Returns null on failure, and a summary that is pending if the call must wait for a wider context. */
static Summary *summary_for(Analysis *analysis, Routine *routine, World context, Exprs *actuals) {
    uint64_t key = shape_key(&context);
    Summary *latest = NULL;
    size_t alike = 0;
    size_t depth = 0;
    effort_scan(analysis->summaries.count);
    for (size_t i = analysis->summaries.count; i-- > 0;) {
        Summary *summary = analysis->summaries.items[i];
        depth += summary->active && summary->routine == routine;
        if (!is_candidate(summary, routine, key, &context)) continue;
        if ((++alike <= MOST_CANDIDATES || summary->active) && !summary->context.pending &&
            covers(analysis, summary, context, actuals))
            return summary;
        if (!latest) latest = summary;
        if (!summary->active) continue;
        summary->context.end_guess = analysis->guesses.count;
        bool widened = invariant_cover(analysis, &summary->context, context);
        return widened && summary->context.pending ? summary : NULL;
    }
    if (depth == DEEPEST_RECURSION || analysis_is_late(analysis)) return NULL;
    Summary *summary = MAKE(Summary, .routine = routine, .context = {.world = context, .key = key});
    if (alike >= MANY_CONTEXTS)
        summary->context.world =
            merge_pair(&analysis->survey, latest->context.world, context, &(Hull){.mode = HULL_JOIN});
    return compute(analysis, summary) && covers(analysis, summary, context, actuals) ? summary : NULL;
}

static void pass_on_guesses(Analysis *analysis, const Summary *summary, Exprs actuals) {
    Substitution inputs = {.others = OTHERS_VANISH};
    for (size_t i = 0; i < actuals.count; i++)
        if (actuals.items[i]) PUSH(inputs.list, (Replacement){summary->inputs.items[i], actuals.items[i]});
    FOR_EACH (guess, summary->guesses) {
        Expr sum = expr_substituted(*guess, &inputs);
        if (sum->count) PUSH(analysis->guesses, sum);
    }
}

bool summaries_call(Course *course, Routine *callee, Data arguments, Worlds *outcomes) {
    Analysis *analysis = course->analysis;
    if (analysis->coarse || analysis->progress[callee->index].costly) return false;
    CallContext context = context_enter(course, callee, arguments);
    if (context.caller.known.impossible) return true;
    Exprs actuals = {0};
    Summary *summary = summary_for(analysis, callee, context.callee, &actuals);
    if (!summary || summary->context.pending) return summary != NULL;
    summary->consulted |= summary->active;
    pass_on_guesses(analysis, summary, actuals);
    for (size_t i = 0; outcomes && i < summary->exits.count; i++) {
        World after = context_leave(course, callee, &context, summary->exits.items[i], actuals);
        if (!after.known.impossible) PUSH(*outcomes, after);
    }
    return true;
}
