/* static/symbolic/signatures.c: guesses a signature, and drops what some call does not establish. A
 * function's calls of itself may assume the guesses that are left; other cycles of calls assume nothing. */
#include "static/symbolic/signatures.h"

#include "static/linear.h"
#include "static/symbolic/invariants.h"
#include "static/symbolic/regions.h"

enum { MAX_CALLERS = 8, MAX_PARAMETERS = 8, MAX_USES = 16, MAX_RETURNS = 4 };

static size_t count_parameters(const Routine *routine) {
    return routine->parameters.count < MAX_PARAMETERS ? routine->parameters.count : MAX_PARAMETERS;
}

static bool is_number(Value value) {
    return !is_pointer(value) && (width_of(value) == 32 || width_of(value) == 64);
}

static View natural_view(Value number) {
    return width_of(number) < 64 ? VIEW_SIGNED : VIEW_UNSIGNED;
}

/* The size of the elements that a pointer is indexed by, or stepped through; zero if it is neither. */
static int64_t element_size(const Routine *routine, Value pointer) {
    int64_t size = 0;
    int seen = 0;
    Linear step;
    FOR_USES (use, pointer) {
        Value user = LLVMGetUser(use);
        if (seen++ == MAX_USES) break;
        if (opcode_of(user) == LLVMGetElementPtr &&
            linear_of_step(routine->unit->program->layout, user, &step) && step.count &&
            step.terms[0].factor > size)
            size = step.terms[0].factor;
        if (!size && (opcode_of(user) == LLVMPHI || LLVMIsAMemIntrinsic(user) || contract_of_call(user)))
            size = 1;
    }
    return size;
}

static void guess_signature(Routine *routine, Scene *scene, Signature *signature) {
    scene_open(scene, routine, routine->procedure->flow.blocks.items, NULL);
    for (unsigned i = 0; i < count_parameters(routine); i++) {
        Value first = routine->parameters.items[i];
        int64_t unit = is_passed_pointer(routine, i) ? element_size(routine, first) : 0;
        for (unsigned j = 0; j < count_parameters(routine); j++) {
            Value second = routine->parameters.items[j];
            View view = natural_view(second);
            if (!is_number(second)) continue;
            if (unit)
                APPEND(&routine->unit->arena, signature->extents, (Extent){first, j, view, unit, false});
            if (!is_number(first)) continue;
            Sum low = i == j ? sum_constant(0) : scene_exact(scene, first, natural_view(first));
            for (int gap = 0; gap <= 1; gap++)
                guesses_add(scene, &signature->facts, sum_slack(low, gap, scene_exact(scene, second, view)));
        }
    }
}

/* Whether the extent holds of `pointer` when `user` starts, with `count` for its parameter. */
static bool has_extent(Routine *routine, Scene *scene, Extent *extent, Value pointer, Value count,
                       Value user) {
    Demand demand = {.user = user, .pointer = pointer, .needs_life = true};
    RegionList regions = regions_of(routine, &demand);
    if (!regions.count) return false;
    scene_open(scene, routine, flow_place(&routine->procedure->flow, user)->block, NULL);
    Sum number = scene_exact(scene, count, extent->view);
    system_add(&scene->system, sum_plus(number, -1));
    Coverage coverage = regions_cover(scene, &regions, &demand, sum_scaled(number, extent->unit));
    extent->rests_on_check |= coverage.rests_on_check;
    return coverage.shown;
}

static Sum read_at_call(Scene *scene, const Formula *formula, Value call) {
    Sum sum = sum_constant(formula->sum.constant);
    for (unsigned i = 0; i < formula->sum.count; i++) {
        const Symbol *symbol = &formula->symbols[i];
        sum = sum_add(sum, scene_exact(scene, operand(call, argument_position(symbol->value)), symbol->view),
                      formula->sum.factors[i]);
    }
    return sum;
}

/* Drops the guesses that the call does not establish, and returns whether there were none. */
static bool test_call(Routine *caller, Scene *scene, Signature *signature, Value call) {
    Extent extents[MAX_PARAMETERS * MAX_PARAMETERS];
    size_t extent_count = 0;
    bool reliance_grew = false;
    bool keeps_frame = !is_must_tail_call(call);
    FOR_EACH (guess, signature->extents) {
        Extent *extent = &extents[extent_count];
        *extent = *guess;
        extent_count +=
            keeps_frame && has_extent(caller, scene, extent, operand(call, argument_position(guess->pointer)),
                                      operand(call, guess->count), call);
        reliance_grew |= extent->rests_on_check != guess->rests_on_check;
    }
    Sum goals[MAX_GOALS];
    size_t fact_count = signature->facts.count;
    scene_open(scene, caller, flow_place(&caller->procedure->flow, call)->block, NULL);
    for (size_t i = 0; i < fact_count; i++) goals[i] = read_at_call(scene, &signature->facts.items[i], call);
    guesses_keep(&signature->facts, fact_count ? scene_shows(scene, goals, all_goals(fact_count)) : 0);

    bool stable =
        fact_count == signature->facts.count && extent_count == signature->extents.count && !reliance_grew;
    for (size_t i = 0; i < extent_count; i++) signature->extents.items[i] = extents[i];
    signature->extents.count = extent_count;
    return stable;
}

static void find_signature(Routine *routine) {
    Scene scene;
    Signature signature = {0};
    guess_signature(routine, &scene, &signature);
    FOR_EACH (call, routine->callers) {
        Routine *caller = routine_around(routine->unit, *call);
        if (caller != routine) test_call(caller, &scene, &signature, *call);
    }
    *routine->signature = signature;
    routine->unit->guessing++;
    for (bool stable = false; !stable;) {
        stable = true;
        FOR_EACH (call, routine->callers)
            if (routine_around(routine->unit, *call) == routine)
                stable &= test_call(routine, &scene, routine->signature, *call);
        if (!stable) routine->invariants = (Map){0}; /* they may rest on a guess that has gone */
    }
    routine->unit->guessing--;
}

const Signature *signature_of(Routine *routine) {
    static const Signature nothing;
    Unit *unit = routine->unit;
    if (routine->signature) return routine->signature;
    if (!routine->callers.count || routine->callers.count > MAX_CALLERS || unit->nesting == MAX_NESTING ||
        unit->guessing)
        return &nothing;
    routine->signature = NEW(&unit->arena, Signature);
    unit->nesting++;
    find_signature(routine);
    unit->nesting--;
    return routine->signature;
}

static bool returns_extent(Routine *routine, Scene *scene, Extent *extent) {
    FOR_EACH (ret, routine->returns)
        if (may_be_own_local(routine, operand(*ret, 0)) ||
            !has_extent(routine, scene, extent, operand(*ret, 0), routine->parameters.items[extent->count],
                        *ret))
            return false;
    return true;
}

Extent extent_of_result(Routine *routine) {
    Unit *unit = routine->unit;
    if (routine->result) return *routine->result;
    if (routine->returns.count > MAX_RETURNS || unit->nesting == MAX_NESTING || unit->guessing)
        return (Extent){0};
    routine->result = NEW(&unit->arena, Extent);
    unit->nesting++;
    Scene scene;
    for (unsigned i = 0; i < count_parameters(routine) && !routine->result->unit; i++) {
        Value count = routine->parameters.items[i];
        Extent extent = {.count = i, .view = natural_view(count), .unit = 1};
        if (is_number(count) && returns_extent(routine, &scene, &extent)) *routine->result = extent;
    }
    unit->nesting--;
    return *routine->result;
}
