/* tests/unit/machine_test.c: holds the smt prover's arithmetic to the machine's. For each operation and each
 * pair of operands, the solver must find the true result possible. It tries all pairs of three bits, as sums
 * that have wrapped too, and the edges of 64 bits. */
// link: analyses
#include "static/smt/machine.h"
#include "static/smt/solver.h"

#include <stdio.h>

static int failures;

/* An unknown that the facts pin to one number; or else the constant, which takes other paths. */
static Affine operand_for(Terms *terms, Facts *facts, Wide number, Bounds bounds, bool is_constant) {
    if (is_constant) return affine_constant(terms, number);
    Affine unknown = affine_of(terms, atom_unknown(terms, ATOM_PLAIN, bounds));
    *facts = facts_with(terms, *facts, within(terms, unknown, (Bounds){number, number}));
    return unknown;
}

static bool can_be(Solver *solver, Terms *terms, Facts facts, Affine value, Wide number) {
    Formula differs = negated(terms, within(terms, value, (Bounds){number, number}));
    *solver_budget(solver) = 1;
    solver_enter(solver, terms, facts, &(FormulaList){&differs, 1, 1});
    bool possible = solver_ask(solver, differs) != ANSWER_FOLLOWS;
    solver_leave(solver);
    return possible;
}

static void try_pair(Solver *solver, unsigned width, Bounds bounds, Wide a, Wide b, bool is_constant) {
    Terms terms;
    terms_open(&terms);
    Facts facts = NULL;
    Affine first = operand_for(&terms, &facts, a, bounds, false);
    Affine second = operand_for(&terms, &facts, b, bounds, is_constant);
    for (Operation operation = OP_ADD; operation <= OP_ABS; operation++) {
        Range truth = range_apply(operation, width, range_constant(width, a), range_constant(width, b));
        Affine result = machine_apply(&terms, operation, width, first, second);
        if (!result || truth.empty || truth.span) continue;
        result = machine_view(&terms, machine_reduced(&terms, result, width), width, VIEW_UNSIGNED);
        if (can_be(solver, &terms, facts, result, truth.first)) continue;
        printf("operation %d of %u bits is wrong for %lld and %lld\n", operation, width, (long long)a,
               (long long)b);
        failures++;
    }
    bool same = range_constant(width, a).first == range_constant(width, b).first;
    if (!can_be(solver, &terms, facts, machine_bit(&terms, machine_equal(&terms, first, second, width)),
                same)) {
        printf("equality of %u bits is wrong for %lld and %lld\n", width, (long long)a, (long long)b);
        failures++;
    }
    arena_release(&terms.arena);
}

int main(void) {
    static const Wide edges[] = {3, -1, INT32_MIN, 0x3fffffffcLL, INT64_MAX};
    const size_t count = sizeof edges / sizeof *edges;
    Arena arena = {0};
    Solver *solver = solver_create(&arena);
    for (int is_constant = 0; is_constant < 2; is_constant++) {
        for (Wide a = -4; a < 4; a++)
            for (Wide b = -4; b < 4; b++) {
                Wide turns = (a + 2 * b) % 3;
                try_pair(solver, 3, (Bounds){-20, 20}, a + 8 * turns, b, is_constant);
            }
        for (size_t i = 0; i < count * count; i++)
            try_pair(solver, 64, bounds_of_view(64, VIEW_SIGNED), edges[i / count], edges[i % count],
                     is_constant);
    }
    solver_release(solver);
    arena_release(&arena);
    return failures != 0;
}
