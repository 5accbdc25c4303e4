/* static/smt/solver.c: the only file that speaks to Z3. One context and one solver serve the whole module. */
#include "static/smt/solver.h"

#include <stdlib.h>
#include <string.h>
#include <z3.h>

/* A step is one of Z3's resource counts. The rest of the work is priced in them. */
enum { STEPS_PER_QUESTION = 12000, QUESTION_COST = 300, NODE_COST = 4, CUT_COST = 600 };

struct Solver {
    long budget;
    Z3_context context;
    Z3_solver z3;
    Z3_sort integer;
    Z3_model example;
    unsigned steps, cuts; /* Z3's counts after the last question */
    int names;
    Terms *terms;
    Facts facts;
    FormulaList topics;
    bool loaded; /* Z3 has been told the facts */
};

/* ---- Translation ---- */

static Z3_ast numeral(Solver *solver, Wide number) {
    if (number == (int64_t)number) return Z3_mk_int64(solver->context, (int64_t)number, solver->integer);
    char digits[sizeof "-170141183460469231731687303715884105728"] = {0};
    char *first = digits + sizeof digits - 1;
    for (Wide rest = number; rest; rest /= 10) *--first = (char)('0' + abs((int)(rest % 10)));
    if (number < 0) *--first = '-';
    return Z3_mk_numeral(solver->context, first, solver->integer);
}

static Z3_ast new_constant(Solver *solver, bool is_flag) {
    Z3_context context = solver->context;
    return Z3_mk_const(context, Z3_mk_int_symbol(context, solver->names++),
                       is_flag ? Z3_mk_bool_sort(context) : solver->integer);
}

static Z3_ast translate_atom(Solver *solver, Atom *atom) {
    if (!atom->translation) atom->translation = new_constant(solver, atom->kind == ATOM_FLAG);
    return atom->translation;
}

static Z3_ast translate_inequality(Solver *solver, Affine sum) {
    Z3_context context = solver->context;
    Z3_ast addends[MAX_ADDENDS];
    for (size_t i = 0; i < sum->count; i++) {
        addends[i] = translate_atom(solver, sum->addends[i].atom);
        if (sum->addends[i].factor != 1)
            addends[i] =
                Z3_mk_mul(context, 2, (Z3_ast[]){numeral(solver, sum->addends[i].factor), addends[i]});
    }
    Z3_ast total = sum->count == 1 ? addends[0] : Z3_mk_add(context, sum->count, addends);
    return Z3_mk_ge(context, total, numeral(solver, -sum->constant));
}

static Z3_ast translate(Solver *solver, Formula formula) {
    Z3_context context = solver->context;
    if (formula->translation) return formula->translation;
    solver->budget -= NODE_COST;
    switch (formula->kind) {
    case FORMULA_TRUE: return formula->translation = Z3_mk_true(context);
    case FORMULA_NOT_NEGATIVE: return formula->translation = translate_inequality(solver, formula->sum);
    case FORMULA_FLAG: return formula->translation = translate_atom(solver, formula->flag);
    case FORMULA_NOT: return formula->translation = Z3_mk_not(context, translate(solver, formula->left));
    default: {
        Z3_ast left = translate(solver, formula->left);
        return formula->translation =
                   Z3_mk_and(context, 2, (Z3_ast[]){left, translate(solver, formula->right)});
    }
    }
}

/* ---- Z3 ---- */

static void set_number(Solver *solver, Z3_params parameters, const char *name, unsigned value) {
    Z3_params_set_uint(solver->context, parameters, Z3_mk_string_symbol(solver->context, name), value);
}

static void turn_off(Solver *solver, Z3_params parameters, const char *name) {
    Z3_params_set_bool(solver->context, parameters, Z3_mk_string_symbol(solver->context, name), false);
}

static void start(Solver *solver) {
    Z3_config configuration = Z3_mk_config();
    Z3_context context = solver->context = Z3_mk_context(configuration);
    Z3_del_config(configuration);
    Z3_set_error_handler(context, NULL); /* a failed check then answers "unknown" */
    solver->integer = Z3_mk_int_sort(context);
    solver->z3 = Z3_mk_simple_solver(context);
    Z3_solver_inc_ref(context, solver->z3);

    Z3_params parameters = Z3_mk_params(context);
    Z3_params_inc_ref(context, parameters);
    turn_off(solver, parameters, "auto_config");
    turn_off(solver, parameters, "ctrl_c"); /* the compiler's signals are not ours to catch */
    set_number(solver, parameters, "relevancy", 0);
    turn_off(solver, parameters, "arith.propagate_eqs");
    set_number(solver, parameters, "rlimit", STEPS_PER_QUESTION);
    Z3_solver_set_params(context, solver->z3, parameters);
    Z3_params_dec_ref(context, parameters);
}

static void tell(Solver *solver, Z3_ast truth) {
    Z3_solver_assert(solver->context, solver->z3, truth);
}

static void tell_bounds(Solver *solver, Atom *atom) {
    Z3_ast value = translate_atom(solver, atom);
    if (atom->bounds.low != -UNLIMITED)
        tell(solver, Z3_mk_ge(solver->context, value, numeral(solver, atom->bounds.low)));
    if (atom->bounds.high != UNLIMITED)
        tell(solver, Z3_mk_le(solver->context, value, numeral(solver, atom->bounds.high)));
}

enum { LOADED_SCOPES = 2 };

/* A call of Z3 can fail quietly, and may then have opened or closed fewer scopes than we asked.
 * Facts left behind could contradict later ones and prove anything, so after a failure it starts afresh. */
static void unload(Solver *solver, bool failed) {
    if (!failed) Z3_solver_pop(solver->context, solver->z3, LOADED_SCOPES);
    if (failed || Z3_get_error_code(solver->context) != Z3_OK ||
        Z3_solver_get_num_scopes(solver->context, solver->z3))
        Z3_solver_reset(solver->context, solver->z3);
    solver->loaded = false;
}

static bool open_scope(Solver *solver) {
    Z3_solver_push(solver->context, solver->z3);
    return Z3_get_error_code(solver->context) == Z3_OK;
}

static void load(Solver *solver) {
    if (!solver->context) start(solver);
    long steps = solver->terms->steps;
    Cone cone = cone_of(solver->terms, solver->facts, &solver->topics);
    FormulaList lemmas = product_lemmas(&cone);
    solver->budget -= NODE_COST * (solver->terms->steps - steps);
    bool opened = open_scope(solver);
    for (size_t i = 0; i < cone.atoms.count; i++) {
        Atom *atom = cone.atoms.items[i];
        tell_bounds(solver, atom);
        if (atom->definition && i < cone.expanded) tell(solver, translate(solver, atom->definition));
    }
    FOR_EACH (fact, cone.facts) tell(solver, translate(solver, *fact));
    FOR_EACH (lemma, lemmas) tell(solver, translate(solver, *lemma));
    /* The second scope makes Z3 digest them now, so a question's steps are all search. */
    solver->loaded = opened && open_scope(solver) &&
                     Z3_solver_get_num_scopes(solver->context, solver->z3) == LOADED_SCOPES;
    if (!solver->loaded) unload(solver, true);
}

/* How far one of Z3's counters has moved since it was at `last`. They wrap, and Z3 may leave one out. */
static long counter_change(Solver *solver, Z3_stats statistics, const char *name, unsigned *last) {
    for (unsigned i = 0; i < Z3_stats_size(solver->context, statistics); i++) {
        if (strcmp(Z3_stats_get_key(solver->context, statistics, i), name) != 0) continue;
        unsigned count = Z3_stats_get_uint_value(solver->context, statistics, i);
        int change = (int)(count - *last);
        *last = count;
        return change > 0 ? change : 0;
    }
    return 0;
}

/* Z3 counts too little for its cutting planes: each has larger numbers than the one before. */
static void charge(Solver *solver) {
    Z3_stats statistics = Z3_solver_get_statistics(solver->context, solver->z3);
    Z3_stats_inc_ref(solver->context, statistics);
    long steps = counter_change(solver, statistics, "rlimit count", &solver->steps);
    long cuts = counter_change(solver, statistics, "arith-gomory-cuts", &solver->cuts);
    Z3_stats_dec_ref(solver->context, statistics);
    solver->budget -= QUESTION_COST + steps + CUT_COST * cuts * (cuts + 1);
}

static void drop_example(Solver *solver) {
    if (solver->example) Z3_model_dec_ref(solver->context, solver->example);
    solver->example = NULL;
}

/* A flag that makes the formula hold in the questions that assume it. */
static Z3_ast switch_for(Solver *solver, Formula formula) {
    Z3_ast flag = new_constant(solver, true);
    tell(solver, Z3_mk_implies(solver->context, flag, translate(solver, formula)));
    return flag;
}

static void read_core(Solver *solver, const Z3_ast *switches, size_t count, bool *needed) {
    Z3_context context = solver->context;
    Z3_ast_vector core = Z3_solver_get_unsat_core(context, solver->z3);
    Z3_ast_vector_inc_ref(context, core);
    for (unsigned i = 0; i < Z3_ast_vector_size(context, core); i++)
        for (size_t j = 0; j < count; j++) needed[j] |= Z3_ast_vector_get(context, core, i) == switches[j];
    Z3_ast_vector_dec_ref(context, core);
}

/* ---- Questions ---- */

Solver *solver_create(Arena *arena) {
    return NEW(arena, Solver);
}

void solver_release(Solver *solver) {
    if (!solver->context) return;
    Z3_solver_dec_ref(solver->context, solver->z3);
    Z3_del_context(solver->context);
}

long *solver_budget(Solver *solver) {
    return &solver->budget;
}

void solver_enter(Solver *solver, Terms *terms, Facts facts, const FormulaList *topics) {
    solver->terms = terms;
    solver->facts = facts;
    solver->topics = *topics;
}

void solver_leave(Solver *solver) {
    drop_example(solver);
    if (solver->loaded) unload(solver, false);
}

Answer solver_ask_given(Solver *solver, Formula claim, const FormulaList *premises, bool *needed) {
    if (claim == solver->terms->yes) return ANSWER_FOLLOWS;
    if (solver->budget <= 0) return ANSWER_UNKNOWN;
    drop_example(solver);
    if (!solver->loaded) load(solver);
    if (!solver->loaded) return ANSWER_UNKNOWN;
    Z3_ast *switches = NEW_ARRAY(&solver->terms->arena, Z3_ast, premises->count + 1);
    for (size_t i = 0; i < premises->count; i++) switches[i] = switch_for(solver, premises->items[i]);
    switches[premises->count] = switch_for(solver, negated(solver->terms, claim));
    Z3_lbool refuted =
        Z3_solver_check_assumptions(solver->context, solver->z3, premises->count + 1, switches);
    charge(solver);
    if (refuted == Z3_L_UNDEF) {
        unload(solver, true);
        return ANSWER_UNKNOWN;
    }
    if (refuted == Z3_L_TRUE) return ANSWER_COUNTEREXAMPLE;
    if (premises->count) read_core(solver, switches, premises->count, needed);
    return ANSWER_FOLLOWS;
}

Answer solver_ask(Solver *solver, Formula claim) {
    return solver_ask_given(solver, claim, &(FormulaList){0}, NULL);
}

bool solver_example_has(Solver *solver, Formula formula) {
    if (!solver->example) {
        solver->example = Z3_solver_get_model(solver->context, solver->z3);
        if (!solver->example) return false;
        Z3_model_inc_ref(solver->context, solver->example);
    }
    Z3_ast value = NULL;
    solver->budget -= NODE_COST;
    return Z3_model_eval(solver->context, solver->example, translate(solver, formula), true, &value) &&
           Z3_get_bool_value(solver->context, value) == Z3_L_TRUE;
}
