/* static/symbolic/symbolic.c: the steps of the symbolic prover, its budgets, and what it may assume. */
#include "static/symbolic/symbolic.h"

#include "static/symbolic/coverage.h"
#include "static/symbolic/regions.h"

/* A step is about one combination of two inequalities. The module's steps are handed out function by
 * function, and what one does not use is left for the next. */
enum {
    STEPS_PER_MODULE = 1500000,
    STEPS_PER_INSTRUCTION = 12,
    STEPS_PER_ACCESS = 150000,
    MAX_ASSUMPTIONS = 6,
    MAX_ASSUMPTION_DEPTH = 4,
};

typedef struct {
    Scene scene;
    Assumption assumptions[MAX_ASSUMPTIONS];
    size_t assumption_count;
} Attempt;

/* ---- Assumptions ---- */

static void assume(Attempt *attempt, AssumptionKind kind, Value subject, Sum zero_or_more, bool exactly) {
    Scene *scene = &attempt->scene;
    if (attempt->assumption_count == MAX_ASSUMPTIONS || zero_or_more.lost ||
        (scene_shows_one(scene, zero_or_more) &&
         (!exactly || scene_shows_one(scene, sum_scaled(zero_or_more, -1)))))
        return;
    attempt->assumptions[attempt->assumption_count++] = (Assumption){kind, subject};
    (exactly ? system_add_zero : system_add)(&scene->system, zero_or_more);
}

/* What an operation gives if it does not wrap; lost if it is not one that a size is computed with. */
static Sum unwrapped(Scene *scene, Value value, View view) {
    LLVMOpcode opcode = opcode_of(value);
    int64_t constant = 0;
    if (opcode != LLVMAdd && opcode != LLVMMul && opcode != LLVMShl) return SUM_LOST;
    bool fixed = constant_integer(operand(value, 1), &constant);
    if (constant < 0) return SUM_LOST; /* a subtraction in disguise, which is meant to wrap */
    Sum first = scene_exact(scene, operand(value, 0), view);
    if (opcode == LLVMShl)
        return fixed && constant < width_of(value) - 1 ? sum_scaled(first, 1LL << constant) : SUM_LOST;
    Sum second = scene_exact(scene, operand(value, 1), view);
    return opcode == LLVMAdd ? sum_add(first, second, 1) : scene_product(scene, first, second);
}

/* Operands come first, so that what follows from them is not assumed too. */
static void assume_exact_size(Attempt *attempt, Value value, View view, int depth) {
    LLVMOpcode opcode = opcode_of(value);
    if (!depth || !LLVMIsAInstruction(value)) return;
    if (opcode == LLVMZExt || opcode == LLVMSExt)
        assume_exact_size(attempt, operand(value, 0), opcode == LLVMSExt ? VIEW_SIGNED : VIEW_UNSIGNED,
                          depth);
    Sum formula = unwrapped(&attempt->scene, value, view);
    if (formula.lost) return;
    for (unsigned i = 0; i < 2; i++) assume_exact_size(attempt, operand(value, i), view, depth - 1);
    assume(attempt, view == VIEW_SIGNED ? ASSUME_NO_SIGNED_WRAP : ASSUME_NO_UNSIGNED_WRAP, value,
           sum_add(scene_exact(&attempt->scene, value, view), formula, -1), true);
}

/* A test inside the access's own loop would cost as much as the check. */
static void assume_for_loop(Attempt *attempt, const SymbolicRegion *region, const Loop *loop) {
    const Flow *flow = &attempt->scene.routine->procedure->flow;
    if (!loop_invariant(flow, loop, region->start)) return;
    if (region->kind == REGION_BLOCK)
        assume(attempt, ASSUME_NOT_NULL, region->start,
               sum_plus(scene_exact(&attempt->scene, region->start, VIEW_UNSIGNED), -1), false);
    for (int i = 0; i < 2; i++)
        if (region->counts[i] && loop_invariant(flow, loop, region->counts[i]))
            assume_exact_size(attempt, region->counts[i], region->view, MAX_ASSUMPTION_DEPTH);
}

/* ---- Accesses ---- */

static void prove_access(Routine *routine, Access *access) {
    Demand demand = {access->at, access->pointer, access->use != MSAFE_ESCAPE};
    RegionList regions = regions_of(routine, &demand);
    if (!regions.count) return;
    const Block *block = flow_place(&routine->procedure->flow, access->at)->block;
    Attempt attempt;
    attempt.assumption_count = 0;
    scene_open(&attempt.scene, routine, block, NULL);
    Sum size = scene_size(&attempt.scene, access->unit, (Value[]){access->count, NULL}, VIEW_UNSIGNED);
    Coverage coverage = regions_cover(&attempt.scene, &regions, &demand, size);
    access->reason = coverage.reason;
    if (coverage.shown) {
        access_discharge(access, coverage.rests_on_check ? VERDICT_MERGED : VERDICT_PROVED, coverage.reason);
        return;
    }
    if (!block->loop || access->wrapped) return;
    assume_for_loop(&attempt, regions.items, block->loop);
    if (!attempt.assumption_count || !regions_cover(&attempt.scene, &regions, &demand, size).shown) return;
    access_discharge(access, VERDICT_HOISTED,
                     "in bounds, if a test before the loop finds the block and its size as they should be");
    for (size_t i = 0; i < attempt.assumption_count; i++)
        APPEND(&routine->procedure->arena, access->assumptions, attempt.assumptions[i]);
}

/* Returns the steps that are left. Accesses in loops have the first call on them. */
static int64_t prove_relations(Routine *routine, int64_t steps) {
    Unit *unit = routine->unit;
    for (int in_loop = 1; in_loop >= 0; in_loop--)
        FOR_EACH (access, routine->procedure->accesses) {
            if (access->verdict != VERDICT_CHECKED || !access_has_size(access) || steps <= 0 ||
                (flow_place(&routine->procedure->flow, access->at)->block->loop != NULL) != in_loop)
                continue;
            unit->steps = steps < STEPS_PER_ACCESS ? steps : STEPS_PER_ACCESS;
            steps -= unit->steps;
            prove_access(routine, access);
            steps += unit->steps;
        }
    return steps;
}

void symbolic_prove(const Program *program, Peano *peano) {
    Unit unit;
    unit_read(&unit, program, peano);
    coverage_prove(&unit);
    int64_t steps = STEPS_PER_MODULE;
    FOR_EACH (routine, unit.routines)
        steps = prove_relations(*routine, steps + STEPS_PER_INSTRUCTION *
                                                      (int64_t)(*routine)->procedure->flow.instruction_count);
    arena_release(&unit.arena);
}
