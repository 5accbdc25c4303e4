/* static/symbolic/symbolic.c: the steps of the symbolic prover, its budgets, and what it may assume. */
#include "static/symbolic/symbolic.h"

#include "static/symbolic/coverage.h"
#include "static/symbolic/regions.h"

/* A step is about one combination of two inequalities. */
typedef struct {
    int64_t per_module, per_instruction, per_access;
} Budget;

/* An object of known size repays the effort far more often than earlier accesses do. */
static const Budget for_sizes = {1000000, 6, 150000};
static const Budget for_witnesses = {150000, 4, 30000};

enum { MAX_ASSUMPTIONS = 6, MAX_ASSUMPTION_DEPTH = 4 };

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

typedef struct {
    Routine *routine;
    Access *access;
    RegionList regions;
} Task;

typedef LIST(Task *) TaskList;

static Demand demand_of(const Access *access) {
    return (Demand){access->at, access->pointer, access->use != MSAFE_ESCAPE};
}

static void prove_access(Routine *routine, Access *access, const RegionList *regions) {
    Demand demand = demand_of(access);
    const Block *block = flow_place(&routine->procedure->flow, access->at)->block;
    Attempt attempt;
    attempt.assumption_count = 0;
    scene_open(&attempt.scene, routine, block, NULL);
    Sum size = scene_size(&attempt.scene, access->unit, (Value[]){access->count, NULL}, VIEW_UNSIGNED);
    Coverage coverage = regions_cover(&attempt.scene, regions, &demand, size);
    access->reason = routine->unit->steps > 0 ? coverage.reason : "the proof ran out of steps";
    if (coverage.shown) {
        access_discharge(access, coverage.rests_on_check ? VERDICT_MERGED : VERDICT_PROVED, coverage.reason);
        return;
    }
    if (!block->loop || access->wrapped || routine->unit->program->stands_alone) return;
    assume_for_loop(&attempt, regions->items, block->loop);
    if (!attempt.assumption_count || !regions_cover(&attempt.scene, regions, &demand, size).shown) return;
    access_discharge(access, VERDICT_HOISTED,
                     "in bounds, if a test before the loop finds the block and its size as they should be");
    for (size_t i = 0; i < attempt.assumption_count; i++)
        APPEND(&routine->procedure->arena, access->assumptions, attempt.assumptions[i]);
}

/* Takes one access's share out of `steps`. Whatever is left of it goes back. */
static void lend_steps(Unit *unit, int64_t *steps, const Budget *budget) {
    *steps += unit->steps;
    unit->steps = *steps < budget->per_access ? *steps : budget->per_access;
    *steps -= unit->steps;
}

static int64_t allowance(const Routine *routine, const Budget *budget) {
    return budget->per_instruction * (int64_t)routine->procedure->flow.instruction_count;
}

/* Returns the accesses that have only earlier ones to go by. */
static TaskList prove_by_sizes(Unit *unit) {
    TaskList rest = {0};
    int64_t steps = for_sizes.per_module;
    FOR_EACH (routine, unit->routines) {
        steps += allowance(*routine, &for_sizes);
        FOR_EACH (access, (*routine)->procedure->accesses) {
            if (access->verdict != VERDICT_CHECKED || !access_has_size(access)) continue;
            lend_steps(unit, &steps, &for_sizes);
            Demand demand = demand_of(access);
            RegionList regions = regions_of(*routine, &demand);
            if (!regions.count) continue;
            if (regions.items->kind != REGION_WITNESSED) {
                prove_access(*routine, access, &regions);
                continue;
            }
            APPEND(&unit->arena, rest, NEW(&unit->arena, Task));
            *rest.items[rest.count - 1] = (Task){*routine, access, regions};
        }
    }
    return rest;
}

static void prove_by_witnesses(Unit *unit, const TaskList *tasks) {
    int64_t steps = for_witnesses.per_module;
    FOR_EACH (routine, unit->routines) steps += allowance(*routine, &for_witnesses);
    unit->steps = 0;
    FOR_EACH (task, *tasks) {
        lend_steps(unit, &steps, &for_witnesses);
        prove_access((*task)->routine, (*task)->access, &(*task)->regions);
    }
}

void symbolic_prove(const Program *program, Peano *peano) {
    Unit unit;
    unit_read(&unit, program, peano);
    coverage_prove(&unit);
    TaskList rest = prove_by_sizes(&unit);
    prove_by_witnesses(&unit, &rest);
    arena_release(&unit.arena);
}
