/* static/paths/solver.c: the only file of the search that speaks to Z3. A source of bytes is an uninterpreted
 * function, and an address is a constant that obeys the axioms of heap.h. */
#include "static/paths/solver.h"

#include "static/paths/heap.h"
#include "static/paths/valuation.h"

#include <stdio.h>
#include <string.h>
#include <z3.h>

/* Z3 keeps all that a context has made, so contexts are replaced now and then. */
enum { QUESTIONS_PER_CONTEXT = 200, MAX_ADDRESSES_KEPT_APART = 24 };

/* The prices are in steps, but for that of one of Z3's resource counts, which is in ticks. */
enum { CONTEXT_STEPS = 15000, QUESTION_STEPS = 400, NODE_STEPS = 8, COUNT_TICKS = 96, MAX_COUNT = 1000000 };

static Z3_context z3;
static Z3_solver solver;
static unsigned questions, counted;

typedef struct {
    Path *path;
    Valuation *pinned; /* if set, it gives the values of all that depends on input alone */
    uint64_t walk;
    LIST(const Node *) leaves;
    RegionList placed;
} Question;

/* ---- Translation ---- */

static Z3_ast translate(Question *question, Datum datum);

static Z3_ast numeral(unsigned width, uint64_t bits) {
    return Z3_mk_unsigned_int64(z3, bits & all_ones(width), Z3_mk_bv_sort(z3, width));
}

static Z3_ast as_formula(Z3_ast bit) {
    return Z3_mk_eq(z3, bit, numeral(1, 1));
}

/* A datum of one bit translates to a formula; this makes it a vector too. */
static Z3_ast vector(Question *question, Datum datum) {
    Z3_ast ast = translate(question, datum);
    return datum.width == 1 ? Z3_mk_ite(z3, ast, numeral(1, 1), numeral(1, 0)) : ast;
}

/* Lengths and indices are small, and Z3 spends its time on the upper bits of their sums. So each operation is
 * done on as many bits as its operands can fill, and the result is extended by its sign. */
static unsigned significant_in(int64_t value) {
    return 64 - __builtin_clrsbll(value);
}

/* Of a datum that has been translated. */
static unsigned significant(const Question *question, Datum datum) {
    unsigned constant = significant_in(as_signed(datum.bits, datum.width));
    if (!datum.node) return constant;
    if (question->pinned) return datum.width;
    unsigned variable = node_of(datum)->significant;
    return lesser(datum.width, datum.bits ? greater(variable, constant) + 1 : variable);
}

static Z3_ast low_bits(Z3_ast value, unsigned count) {
    return Z3_mk_extract(z3, count - 1, 0, value);
}

static Z3_ast extended(Z3_ast value, unsigned from, unsigned to) {
    return from < to ? Z3_mk_sign_ext(z3, to - from, value) : value;
}

/* The operands have been translated. */
static unsigned significant_of_result(const Question *question, const Node *node) {
    unsigned a = significant(question, node->a);
    unsigned b = node->b.width ? significant(question, node->b) : 0;
    if (node->shape == SHAPE_CHOICE) return greater(b, significant(question, node->c));
    if (node->shape != SHAPE_APPLY) return node->width;
    switch (node->variant) {
    case OP_ADD:
    case OP_SUB:
    case OP_SDIV:
    case OP_SREM: return lesser(node->width, greater(a, b) + 1);
    case OP_MUL: return lesser(node->width, a + b);
    case OP_AND:
    case OP_OR:
    case OP_XOR: return greater(a, b);
    case OP_ZEXT: return node->a.width + 1;
    case OP_SEXT:
    case OP_TRUNC: return lesser(node->width, a);
    default: return node->width;
    }
}

static void state(Z3_ast formula) {
    Z3_solver_assert(z3, solver, formula);
}

static Z3_ast is_between(Z3_ast value, unsigned width, uint64_t first, uint64_t span) {
    return Z3_mk_bvule(z3, first ? Z3_mk_bvsub(z3, value, numeral(width, first)) : value,
                       numeral(width, span));
}

static Z3_ast translate_byte(Question *question, const Node *node) {
    Z3_sort index = Z3_mk_bv_sort(z3, 64);
    char name[32];
    (void)snprintf(name, sizeof name, "%u.%u.%u", node->serial, node->variant, (unsigned)node->b.bits);
    Z3_func_decl source = Z3_mk_func_decl(z3, Z3_mk_string_symbol(z3, name), 1, &index, Z3_mk_bv_sort(z3, 8));
    Z3_ast byte = Z3_mk_app(z3, source, 1, (Z3_ast[]){translate(question, node->a)});
    for (unsigned value = 0; value <= ' '; value++)
        if (!alphabet_has(node->variant, value)) state(Z3_mk_not(z3, Z3_mk_eq(z3, byte, numeral(8, value))));
    return byte;
}

static Z3_ast translate_leaf(Question *question, Node *node) {
    POOL_APPEND(question->leaves, node);
    if (node->shape == SHAPE_BYTE) return translate_byte(question, node);
    Range range = question->pinned ? range_top(node->width) : path_range(question->path, whole(node));
    node->significant =
        greater(significant_in(range_min(range, VIEW_SIGNED)), significant_in(range_max(range, VIEW_SIGNED)));
    Z3_ast leaf = Z3_mk_const(z3, Z3_mk_int_symbol(z3, (int)node->id), Z3_mk_bv_sort(z3, node->significant));
    leaf = extended(leaf, node->significant, node->width);
    if (node->shape == SHAPE_ADDRESS)
        POOL_APPEND(question->placed, node->serial);
    else if (node->b.bits != all_ones(node->width))
        state(is_between(leaf, node->width, node->a.bits, node->b.bits));
    return leaf;
}

/* A divider is costly, and most signed divisions are by an element's size. */
static Z3_ast divide_by_power(const Node *node, Z3_ast a, unsigned power) {
    Z3_ast sign = Z3_mk_bvashr(z3, a, numeral(node->width, node->width - 1));
    Z3_ast biased = Z3_mk_bvadd(z3, a, Z3_mk_bvand(z3, sign, numeral(node->width, node->b.bits - 1)));
    if (node->variant == OP_SDIV) return Z3_mk_bvashr(z3, biased, numeral(node->width, power));
    return Z3_mk_bvsub(z3, a, Z3_mk_bvand(z3, biased, numeral(node->width, -node->b.bits)));
}

static Z3_ast translate_operation(Question *question, const Node *node) {
    static Z3_ast (*const makers[])(Z3_context, Z3_ast, Z3_ast) = {
        [OP_ADD] = Z3_mk_bvadd,   [OP_SUB] = Z3_mk_bvsub,   [OP_MUL] = Z3_mk_bvmul,
        [OP_UDIV] = Z3_mk_bvudiv, [OP_SDIV] = Z3_mk_bvsdiv, [OP_UREM] = Z3_mk_bvurem,
        [OP_SREM] = Z3_mk_bvsrem, [OP_SHL] = Z3_mk_bvshl,   [OP_LSHR] = Z3_mk_bvlshr,
        [OP_ASHR] = Z3_mk_bvashr, [OP_AND] = Z3_mk_bvand,   [OP_OR] = Z3_mk_bvor,
        [OP_XOR] = Z3_mk_bvxor};
    Z3_ast a = vector(question, node->a);
    if (node->variant == OP_ZEXT) return Z3_mk_zero_ext(z3, node->width - node->a.width, a);
    if (node->variant == OP_SEXT) return Z3_mk_sign_ext(z3, node->width - node->a.width, a);
    if (node->variant == OP_TRUNC) return Z3_mk_extract(z3, node->width - 1, 0, a);
    if (!node->b.node && as_signed(node->b.bits, node->width) > 0 && !(node->b.bits & (node->b.bits - 1))) {
        unsigned power = __builtin_ctzll(node->b.bits);
        if (node->variant == OP_MUL) return Z3_mk_bvshl(z3, a, numeral(node->width, power));
        if (node->variant == OP_SDIV || node->variant == OP_SREM) return divide_by_power(node, a, power);
    }
    Z3_ast b = vector(question, node->b);
    unsigned count = significant_of_result(question, node);
    return extended(makers[node->variant](z3, low_bits(a, count), low_bits(b, count)), count, node->width);
}

static Z3_ast translate_node(Question *question, Node *node) {
    if (node->shape == SHAPE_COMPARE) {
        Z3_ast a = vector(question, node->a);
        Z3_ast b = vector(question, node->b);
        unsigned count = greater(significant(question, node->a), significant(question, node->b));
        a = low_bits(a, count), b = low_bits(b, count);
        if (node->variant == IS_EQUAL) return Z3_mk_eq(z3, a, b);
        return node->variant & IN_SIGNED_VIEW ? Z3_mk_bvslt(z3, a, b) : Z3_mk_bvult(z3, a, b);
    }
    if (node->shape == SHAPE_CHOICE) {
        Z3_ast condition = translate(question, node->a);
        Z3_ast chosen = translate(question, node->b);
        return Z3_mk_ite(z3, condition, chosen, translate(question, node->c));
    }
    if (node->shape == SHAPE_PART)
        return Z3_mk_extract(z3, 8 * node->variant + 7, 8 * node->variant, vector(question, node->a));
    if (node->shape == SHAPE_APPLY && node->width == 1 &&
        (node->variant == OP_AND || node->variant == OP_OR)) {
        Z3_ast parts[] = {translate(question, node->a), NULL};
        parts[1] = translate(question, node->b);
        return node->variant == OP_AND ? Z3_mk_and(z3, 2, parts) : Z3_mk_or(z3, 2, parts);
    }
    Z3_ast bits =
        node->shape == SHAPE_APPLY ? translate_operation(question, node) : translate_leaf(question, node);
    return node->width == 1 ? as_formula(bits) : bits;
}

static Z3_ast translate(Question *question, Datum datum) {
    if (datum.node && question->pinned && !(rests_on(datum) & (RESTS_ON_GUESS | RESTS_ON_LAYOUT)))
        datum = number(datum.width, valuation_value(question->pinned, datum));
    if (!datum.node && datum.width == 1) return datum.bits ? Z3_mk_true(z3) : Z3_mk_false(z3);
    if (!datum.node) return numeral(datum.width, datum.bits);
    Node *node = node_of(datum);
    if (node->visited_in != question->walk) {
        charge(NODE_STEPS * TICKS_PER_STEP);
        node->significant = node->width;
        node->translation = translate_node(question, node);
        if (node->shape > SHAPE_BYTE) node->significant = significant_of_result(question, node);
        node->visited_in = question->walk;
    }
    if (!datum.bits) return node->translation;
    if (datum.width == 1) return Z3_mk_not(z3, node->translation);
    unsigned count = significant(question, datum);
    return extended(Z3_mk_bvadd(z3, low_bits(node->translation, count), numeral(count, datum.bits)), count,
                    datum.width);
}

/* To leave out an axiom only admits more layouts. A region's extent may mention further addresses. */
static void state_layout(Question *question) {
    for (size_t i = 0; i < question->placed.count; i++) {
        RegionId region = question->placed.items[i];
        state(translate(question, heap_is_placed(question->path, region)));
        for (size_t j = 0; j < i && i < MAX_ADDRESSES_KEPT_APART; j++)
            state(translate(question, heap_mallocable(question->path, region, question->placed.items[j])));
    }
}

/* ---- Questions ---- */

static void open_context(void) {
    if (z3) {
        Z3_solver_dec_ref(z3, solver);
        Z3_del_context(z3);
    }
    Z3_config configuration = Z3_mk_config();
    z3 = Z3_mk_context(configuration);
    Z3_del_config(configuration);
    Z3_set_error_handler(z3, NULL); /* a failed check then answers "unknown" */
    solver = Z3_mk_simple_solver(z3);
    Z3_solver_inc_ref(z3, solver);
    Z3_params parameters = Z3_mk_params(z3);
    Z3_params_inc_ref(z3, parameters);
    Z3_params_set_uint(z3, parameters, Z3_mk_string_symbol(z3, "rlimit"), MAX_COUNT);
    Z3_params_set_uint(z3, parameters, Z3_mk_string_symbol(z3, "relevancy"), 0);
    Z3_params_set_bool(z3, parameters, Z3_mk_string_symbol(z3, "ctrl_c"), false);
    Z3_solver_set_params(z3, solver, parameters);
    Z3_params_dec_ref(z3, parameters);
    counted = 0;
    charge(CONTEXT_STEPS * TICKS_PER_STEP);
}

static Question begin(Path *path, Valuation *pinned) {
    path_poll(path);
    if (questions++ % QUESTIONS_PER_CONTEXT == 0) open_context();
    Z3_solver_push(z3, solver);
    return (Question){.path = path, .pinned = pinned, .walk = datum_new_walk()};
}

static void pay(void) {
    Z3_stats statistics = Z3_solver_get_statistics(z3, solver);
    Z3_stats_inc_ref(z3, statistics);
    for (unsigned i = 0; i < Z3_stats_size(z3, statistics); i++) {
        if (strcmp(Z3_stats_get_key(z3, statistics, i), "rlimit count") != 0) continue;
        unsigned count = Z3_stats_get_uint_value(z3, statistics, i);
        charge((uint64_t)(count - counted) * COUNT_TICKS);
        counted = count;
    }
    Z3_stats_dec_ref(z3, statistics);
    charge(QUESTION_STEPS * TICKS_PER_STEP);
}

static Possibility check(Question *question) {
    state_layout(question);
    Z3_lbool answer = Z3_solver_check(z3, solver);
    pay();
    if (answer == Z3_L_UNDEF) questions = 0; /* an interrupted context is not to be trusted */
    return answer == Z3_L_UNDEF ? CANNOT_TELL : answer == Z3_L_TRUE ? CAN_HOLD : CANNOT_HOLD;
}

static uint64_t value_in(Z3_model found, Question *question, Datum datum) {
    Z3_ast value = NULL;
    uint64_t bits = 0;
    if (Z3_model_eval(z3, found, vector(question, datum), true, &value))
        Z3_get_numeral_uint64(z3, value, &bits);
    return bits;
}

static void read_model(Question *question, Table *model) {
    Z3_model found = Z3_solver_get_model(z3, solver);
    Z3_model_inc_ref(z3, found);
    Stamp owner = pool_stamp();
    FOR_EACH (item, question->leaves) {
        const Node *leaf = *item;
        uint64_t value = value_in(found, question, whole(leaf));
        if (leaf->shape == SHAPE_BYTE) leaf = datum_byte_like(leaf, value_in(found, question, leaf->a), true);
        table_place(model, leaf->id, owner)->number = value;
        charge(NODE_STEPS * TICKS_PER_STEP);
    }
    if (question->placed.count) table_place(model, MOVED_LAYOUT, owner);
    Z3_model_dec_ref(z3, found);
}

/* The facts that share no symbol with the goal, even indirectly, keep their values in the model. */
static uint64_t related_symbols(const Path *path, Datum goal) {
    uint64_t related = signature_in(goal);
    unsigned dependences = rests_on(goal);
    for (uint64_t before = 0; before != related;) {
        before = related;
        for (const Fact *fact = path->facts; fact; fact = fact->older) {
            charge(1);
            if (!(signature_in(fact->condition) & related)) continue;
            related |= signature_in(fact->condition);
            dependences |= rests_on(fact->condition);
        }
    }
    return dependences & RESTS_ON_LAYOUT && path->has_symbolic_extent ? UINT64_MAX : related;
}

Possibility solver_find(Path *path, Datum goal, Table *model) {
    Question question = begin(path, NULL);
    uint64_t related = related_symbols(path, goal);
    state(translate(&question, goal));
    for (const Fact *fact = path->facts; fact; fact = fact->older)
        if (signature_in(fact->condition) & related) state(translate(&question, fact->condition));
    Possibility possibility = check(&question);
    if (possibility == CAN_HOLD) read_model(&question, model);
    Z3_solver_pop(z3, solver, 1);
    return possibility;
}

/* A decision that blocks take in the usual layout is one that they can take in a real one. That layout is no
 * likeness of a stack or of a linker's work. */
static bool is_doubtful(Path *path, const Fact *fact, Table model) {
    if (!fact->decided) return false;
    if (rests_on(fact->condition) & RESTS_ON_GUESS) return true;
    RegionList regions = {0};
    datum_list_regions(fact->condition, &regions);
    FOR_EACH (id, regions)
        if (region_at(path, *id)->kind != REGION_HEAP || table_find(model, MOVED_LAYOUT)) return true;
    return false;
}

bool solver_input_suffices(Path *path, Datum goal, Table model) {
    const unsigned unpinned = RESTS_ON_GUESS | RESTS_ON_LAYOUT;
    Datum needed = rests_on(goal) & unpinned ? goal : truth(true);
    LIST(Datum) granted = {0};
    for (const Fact *fact = path->facts; fact; fact = fact->older) {
        if (is_doubtful(path, fact, model))
            needed = both(needed, fact->condition);
        else if (rests_on(fact->condition) & unpinned)
            POOL_APPEND(granted, fact->condition);
    }
    if (!needed.node) return true;
    if (node_of(needed)->depth > MAX_NODE_DEPTH) return false;
    Valuation pinned = valuation_of(path, model);
    Question question = begin(path, &pinned);
    state(translate(&question, opposite(needed)));
    FOR_EACH (condition, granted) state(translate(&question, *condition));
    Possibility escape = check(&question);
    Z3_solver_pop(z3, solver, 1);
    return escape == CANNOT_HOLD;
}
