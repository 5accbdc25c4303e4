/* static/smt/smt.c: traces each function that unknown code may call, and puts the obligations to the solver.
 * Invariant: every call of a routine is either followed in some trace or covered by a trace of its own. */
#include "static/smt/smt.h"

#include "static/callers.h"
#include "static/smt/guesses.h"
#include "static/smt/invariants.h"

/* The solver's steps: some for any module, and more for each instruction. Unoptimized code earns fewer, since
 * the rest of its compilation is quick. One trace may take a few times its share. */
enum {
    BASE_STEPS = 400000,
    STEPS_PER_INSTRUCTION = 600,
    STEPS_PER_UNOPTIMIZED_INSTRUCTION = 25,
    SHARES_PER_TRACE = 4
};

/* The steps of one trace, which are cheaper; the most bounds its memory. */
enum {
    BASE_TRACE_STEPS = 100000,
    MOST_TRACE_STEPS = 1000000,
    TRACE_STEPS_PER_INSTRUCTION = 100,
    TRACE_STEPS_PER_SOLVER_STEP = 2
};

/* ---- Routines ---- */

/* Every cycle must be a natural loop, and every edge an ordinary jump. A trace takes it that an execution
 * stops at its first error, which exempt code does not. */
static bool can_trace(const Procedure *procedure) {
    if (function_attribute(procedure->flow.function, FUNCTION_INDEX, UNCHECKED_ATTRIBUTE)) return false;
    FOR_EACH (block, procedure->flow.blocks) {
        LLVMOpcode last = opcode_of(LLVMGetBasicBlockTerminator(block->ref));
        if (last != LLVMBr && last != LLVMSwitch && last != LLVMRet && last != LLVMUnreachable) return false;
        FOR_EACH (successor, block->successors)
            if ((*successor)->index <= block->index && !block_dominates(*successor, block)) return false;
    }
    return !may_resume(procedure);
}

static Routine *new_routine(Unit *unit, const Procedure *procedure) {
    Routine *routine = NEW(&unit->arena, Routine);
    routine->procedure = procedure;
    FOR_EACH (access, procedure->accesses) APPEND(&unit->arena, routine->tallies, (Tally){.access = access});
    FOR_EACH (tally, routine->tallies)
        if (!map_get(&routine->first_tally, tally->access->at))
            map_put(&unit->arena, &routine->first_tally, tally->access->at, tally);
    map_put(&unit->arena, &unit->routines, procedure->flow.function, routine);
    return routine;
}

void unit_add_root(Unit *unit, Routine *routine) {
    if (!routine || routine->is_root) return;
    routine->is_root = true;
    APPEND(&unit->arena, unit->roots, routine);
}

static void give_up(Unit *unit, Routine *routine) {
    FOR_EACH (tally, routine->tallies) tally->failed = true;
    FOR_EACH (block, routine->procedure->flow.blocks)
        FOR_INSTRUCTIONS (instruction, block->ref)
            if (callee_of(instruction)) unit_add_root(unit, map_get(&unit->routines, callee_of(instruction)));
}

/* ---- Obligations ---- */

static void assume(Unit *unit, Tally *tally, Assumption assumption) {
    FOR_EACH (known, tally->assumptions)
        if (known->kind == assumption.kind && known->subject == assumption.subject) return;
    APPEND(&unit->arena, tally->assumptions, assumption);
}

static void prove_with_premises(Trace *trace, Solver *solver, const Obligation *obligation) {
    bool *needed = NEW_ARRAY(&trace->terms.arena, bool, obligation->premises.count);
    Tally *tally = obligation->tally;
    tally->failed |=
        !obligation->premises.count ||
        solver_ask_given(solver, obligation->goal, &obligation->premises, needed) != ANSWER_FOLLOWS;
    for (size_t i = 0; i < obligation->premises.count; i++)
        if (needed[i]) assume(trace->unit, tally, obligation->assumptions.items[i]);
}

/* Obligations with the same facts are asked together. A counterexample sets aside those that it breaks. */
static void prove_group(Trace *trace, Solver *solver, const Obligation *group, size_t count) {
    Terms *terms = &trace->terms;
    FormulaList topics = {0};
    bool *aside = NEW_ARRAY(&terms->arena, bool, count);
    for (size_t i = 0; i < count; i++) {
        if (group[i].tally->failed) continue;
        APPEND(&terms->arena, topics, group[i].goal);
        FOR_EACH (premise, group[i].premises) APPEND(&terms->arena, topics, *premise);
    }
    solver_enter(solver, terms, group->facts, &topics);
    for (bool again = true; again;) {
        Formula all = terms->yes;
        for (size_t i = 0; i < count; i++)
            if (!aside[i] && !group[i].tally->failed) all = both(terms, all, group[i].goal);
        Answer answer = solver_ask(solver, all);
        if (answer == ANSWER_FOLLOWS) break;
        again = false;
        for (size_t i = 0; answer == ANSWER_COUNTEREXAMPLE && i < count; i++)
            if (!aside[i] && !group[i].tally->failed && !solver_example_has(solver, group[i].goal))
                again = aside[i] = true;
        for (size_t i = 0; !again && i < count; i++) aside[i] = true;
    }
    for (size_t i = 0; i < count; i++)
        if (aside[i] && !group[i].tally->failed) prove_with_premises(trace, solver, &group[i]);
    solver_leave(solver);
}

static void prove_obligations(Trace *trace, Solver *solver) {
    enum { MAX_GROUP = 16 };
    const Obligation *obligations = trace->obligations.items;
    FOR_EACH (obligation, trace->obligations)
        obligation->tally->failed |= obligation->goal == trace->terms.no;
    mark_needed_atoms(trace);
    size_t settled = 0;
    for (size_t first = 0, end = 0; first < trace->obligations.count; first = end) {
        while (end < trace->obligations.count && end < first + MAX_GROUP &&
               obligations[end].facts == obligations[first].facts)
            end++;
        bool open = false;
        for (size_t i = first; i < end; i++) open |= !obligations[i].tally->failed;
        if (!open) continue;
        for (; settled < obligations[first].cycles && *solver_budget(solver) > 0;
             settled = trace->cycles.items[settled]->end)
            find_invariants(trace, solver, settled);
        prove_group(trace, solver, &obligations[first], end - first);
    }
}

/* ---- The module ---- */

static long share_of(const Procedure *procedure) {

    return (long)procedure->flow.instruction_count * (is_optimized(procedure->flow.function)
                                                          ? STEPS_PER_INSTRUCTION
                                                          : STEPS_PER_UNOPTIMIZED_INSTRUCTION);
}

/* Returns the steps that it took. */
static long prove_root(Unit *unit, Solver *solver, Routine *root, long steps) {
    steps = (long)lesser(steps, BASE_STEPS + SHARES_PER_TRACE * share_of(root->procedure));
    long size = (long)root->procedure->flow.instruction_count;
    long limit = (long)lesser(BASE_TRACE_STEPS + TRACE_STEPS_PER_INSTRUCTION * size, MOST_TRACE_STEPS);
    Trace trace = {unit, .limit = (long)lesser(limit, TRACE_STEPS_PER_SOLVER_STEP * steps)};
    terms_open(&trace.terms);
    bool complete = trace_root(&trace, root);
    *solver_budget(solver) = steps - trace.terms.steps / TRACE_STEPS_PER_SOLVER_STEP;
    if (complete)
        prove_obligations(&trace, solver);
    else
        give_up(unit, root);
    arena_release(&trace.terms.arena);
    return steps - *solver_budget(solver);
}

static void pronounce(Procedure *procedure, const Tally *tally) {
    Access *access = tally->access;
    if (!tally->met || tally->failed) return;
    if (!tally->assumptions.count) {
        set_verdict(access, VERDICT_PROVED, "smt", "no path takes it outside a live object");
    } else if (access->verdict == VERDICT_CHECKED) {
        set_verdict(access, VERDICT_HOISTED, "smt", "it is safe once a guard rules out wrapping or null");
        FOR_EACH (assumption, tally->assumptions) APPEND(&procedure->arena, access->assumptions, *assumption);
    }
}

void smt_prove(const Program *program, Peano *peano) {
    Unit unit = {program, peano, .arena = {0}};
    LIST(Routine *) routines = {0};
    long steps = BASE_STEPS;
    FOR_EACH (procedure, program->procedures) {
        steps += share_of(*procedure);
        Routine *routine = can_trace(*procedure) ? new_routine(&unit, *procedure) : NULL;
        if (routine) APPEND(&unit.arena, routines, routine);
    }
    FOR_EACH (routine, routines)
        if (!has_only_known_callers(&unit.routines, (*routine)->procedure->flow.function))
            unit_add_root(&unit, *routine);

    Solver *solver = solver_create(&unit.arena);
    for (size_t i = 0; i < unit.roots.count; i++)
        steps -= prove_root(&unit, solver, unit.roots.items[i], steps);
    solver_release(solver);

    FOR_EACH (routine, routines)
        FOR_EACH (tally, (*routine)->tallies)
            pronounce(procedure_of(program, (*routine)->procedure->flow.function), tally);
    arena_release(&unit.arena);
}
