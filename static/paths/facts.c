/* static/paths/facts.c: grows a path's condition, and keeps the ranges that follow from it. */
#include "static/paths/facts.h"

#include "static/paths/heap.h"
#include "static/paths/solver.h"
#include "static/paths/valuation.h"

#include <string.h>

/* ---- Ranges ---- */

/* Ranges only narrow along a path, so deep in an expression one from an earlier walk will do. */
enum { FRESH_DEPTH = 12, RANGE_TICKS = 16 };

static Range range_at_depth(Path *path, Datum datum, unsigned depth);

static Range shifted(Range range, uint64_t bits) {
    range.first = (range.first + bits) & all_ones(range.width);
    if (range.span + range.stride - 1 != all_ones(range.width)) return range;
    return range_apply(OP_ADD, range.width, range, range_constant(range.width, 0));
}

static bool wraps(Range range, View view) {
    return range_max(range, view) - range_min(range, view) != range.span ||
           range.span + range.stride - 1 == all_ones(range.width);
}

static Range range_of_comparison(const Node *node, Range a, Range b) {
    View view = comparison_view(node->variant);
    if (node->a.node == node->b.node && !wraps(a, view) && !wraps(b, view))
        return range_constant(1, range_min(a, view) < range_min(b, view));
    if (range_satisfying(a, node->variant, b).empty) return range_constant(1, 0);
    return range_satisfying(a, comparison_negated(node->variant), b).empty ? range_constant(1, 1)
                                                                           : range_top(1);
}

static Range range_by_shape(Path *path, const Node *node, unsigned depth) {
    if (node->shape == SHAPE_SYMBOL)
        return range_between(node->width, node->a.bits, (Wide)node->a.bits + node->b.bits);
    if (node->shape == SHAPE_ADDRESS) return heap_address_range(path, node->serial);
    if (node->shape == SHAPE_BYTE) return range_between(8, node->variant & WITHOUT_NUL ? 1 : 0, UINT8_MAX);
    Range a = range_at_depth(path, node->a, depth);
    if (node->shape == SHAPE_CHOICE) {
        if (!a.span) return range_at_depth(path, a.first ? node->b : node->c, depth);
        return range_join(range_at_depth(path, node->b, depth), range_at_depth(path, node->c, depth));
    }
    if (node->shape == SHAPE_PART) {
        Range moved = range_apply(OP_LSHR, a.width, a, range_constant(a.width, 8 * node->variant));
        return range_apply(OP_TRUNC, 8, moved, moved);
    }
    Range b = node->b.width ? range_at_depth(path, node->b, depth) : a;
    return node->shape == SHAPE_COMPARE ? range_of_comparison(node, a, b)
                                        : range_apply(node->variant, node->width, a, b);
}

static Range range_at_depth(Path *path, Datum datum, unsigned depth) {
    if (!datum.node) return range_constant(datum.width, datum.bits);
    Search *search = path->search;
    Node *node = node_of(datum);
    if (node->ranged_in < (depth < FRESH_DEPTH ? search->range_walk : search->first_range_walk)) {
        charge(RANGE_TICKS);
        const Range *learnt = table_pointer(path->ranges, node->id);
        Range range = learnt && !learnt->span ? *learnt : range_by_shape(path, node, depth + 1);
        if (learnt && learnt->span) range = range_meet(*learnt, range);
        node->range = range.empty ? range_top(node->width) : range;
        node->ranged_in = search->range_walk;
    }
    return datum.bits ? shifted(node->range, datum.bits) : node->range;
}

Range path_range(Path *path, Datum datum) {
    return range_at_depth(path, datum, 0);
}

Datum path_settled(Path *path, Datum datum) {
    if (!datum.node) return datum;
    Range range = path_range(path, offset_of(datum));
    if (!range.span) datum.bits = range.first, datum.node = 0;
    return datum;
}

static void narrow(Path *path, Datum datum, Range allowed);

static void narrow_operands(Path *path, const Node *node, Range range) {
    if (node->shape == SHAPE_COMPARE) {
        Comparison comparison = range.first ? node->variant : comparison_negated(node->variant);
        Range a = path_range(path, node->a);
        Range b = path_range(path, node->b);
        narrow(path, node->a, range_satisfying(a, comparison, b));
        narrow(path, node->b, range_satisfying(b, comparison_swapped(comparison), a));
    } else if (node->shape == SHAPE_CHOICE) {
        Range condition = path_range(path, node->a);
        if (!condition.span) narrow(path, condition.first ? node->b : node->c, range);
    } else if (node->shape == SHAPE_APPLY && (node->variant == OP_ZEXT || node->variant == OP_SEXT)) {
        narrow(path, node->a, range_apply(OP_TRUNC, node->a.width, range, range));
    } else if (node->shape == SHAPE_APPLY && node->width == 1 && node->variant >= OP_AND &&
               node->variant <= OP_OR) {
        bool neutral = node->variant == OP_AND;
        if (range.first == neutral || range_is_only(path_range(path, node->b), neutral))
            narrow(path, node->a, range);
        if (range.first == neutral || range_is_only(path_range(path, node->a), neutral))
            narrow(path, node->b, range);
    }
}

static void narrow(Path *path, Datum datum, Range allowed) {
    if (!datum.node || allowed.empty) return;
    const Node *node = node_of(datum);
    Range known = path_range(path, whole(node));
    Range range = range_meet(known, shifted(allowed, -datum.bits));
    if (range.empty || range_leq(known, range)) return;
    table_place(&path->ranges, node->id, path->stamp)->pointer = pool_copy(&range, sizeof range);
    path->search->range_walk = datum_new_walk();
    narrow_operands(path, node, range);
}

/* ---- Facts ---- */

/* Each round of a counted loop bounds the same value more tightly, and one fact is enough for them all. */
static bool supersedes(Datum newer, Datum older) {
    const Node *a = node_of(newer);
    const Node *b = node_of(older);
    if (a->shape != SHAPE_COMPARE || b->shape != SHAPE_COMPARE || a->variant != b->variant ||
        a->variant == IS_EQUAL || newer.bits != older.bits)
        return false;
    Comparison tighter = newer.bits ? comparison_swapped(a->variant) : a->variant;
    if (is_same(a->a, b->a) && !a->b.node && !b->b.node)
        return bits_compare(tighter, a->b.width, a->b.bits, b->b.bits);
    return is_same(a->b, b->b) && !a->a.node && !b->a.node &&
           bits_compare(tighter, a->a.width, b->a.bits, a->a.bits);
}

static void add_fact(Path *path, Datum condition, bool decided) {
    if (!condition.node) return;
    const Fact *older = path->facts;
    if (older && older->decided == decided && supersedes(condition, older->condition)) older = older->older;
    path->facts = POOL_COPY(Fact, condition, decided, older);
    narrow(path, condition, range_constant(1, 1));
}

Possibility path_solve(Path *path, Datum goal, Table *model) {
    Datum settled = path_settled(path, goal);
    if (!settled.node) return settled.bits ? CAN_HOLD : CANNOT_HOLD;
    Possibility possibility = valuation_mend(path, goal, model);
    return possibility == CANNOT_TELL ? solver_find(path, goal, model) : possibility;
}

bool path_implies(Path *path, Datum condition) {
    Table model = path->model;
    if (path_solve(path, opposite(condition), &model) != CANNOT_HOLD) return false;
    narrow(path, condition, range_constant(1, 1));
    return true;
}

static const char too_hard[] = "a condition was too hard for the solver";

bool path_prefer(Path *path, Datum condition) {
    if (plainly(path, condition)) return true;
    Possibility possibility = path_solve(path, condition, &path->model);
    if (possibility == CANNOT_TELL) path_abandon(path, too_hard);
    if (possibility == CAN_HOLD) add_fact(path, condition, false);
    return possibility == CAN_HOLD;
}

static __attribute__((noreturn)) void drop(Path *path) {
    longjmp(path->search->path_over, 1);
}

void path_assume(Path *path, Datum condition) {
    if (!path_prefer(path, condition)) drop(path);
}

uint64_t path_sample(Path *path, Datum datum) {
    Valuation valuation = valuation_of(path, path->model);
    return valuation_value(&valuation, datum);
}

bool path_decide_symbolic(Path *path, Datum condition) {
    Datum settled = path_settled(path, condition);
    if (!settled.node) return settled.bits;
    bool outcome = path_sample(path, condition);
    Datum taken = outcome ? condition : opposite(condition);
    path->guesses += (rests_on(condition) & (RESTS_ON_GUESS | RESTS_ON_LAYOUT)) != 0;
    path->decisions++;
    path->decisions_here++;
    path_fork(path, opposite(taken));
    add_fact(path, taken, true);
    return outcome;
}

bool path_decide_named(Path *path, const char *name, bool preferred) {
    return decide(path, equals_bits(path_named_input(path, name, range_between(8, 0, 1), preferred), 1));
}

bool path_decide_rare(Path *path) {
    enum { RARITY = 64 };
    path->rarity += RARITY;
    if (decide(path, path_input(path, range_top(1), false))) return true;
    path->rarity -= RARITY;
    return false;
}

uint64_t path_enumerate(Path *path, Datum datum) {
    for (;; path_bound_instruction(path)) {
        uint64_t value = path_sample(path, datum);
        if (decide(path, equals_bits(datum, value))) return value;
    }
}

/* Once nothing can be proved, a path that is made of guesses has nothing to give. */
bool path_resume(Path *path, bool with_solver) {
    enum { MAX_IDLE_GUESSES = 3 };
    Search *search = path->search;
    memset(search->recent, 0, sizeof search->recent);
    search->first_range_walk = search->range_walk = datum_new_walk();
    charge(TICKS_PER_STEP);
    path_poll(path);
    Datum pending = path->pending;
    if (!pending.width) return true;
    if (rests_on(pending) & (RESTS_ON_GUESS | RESTS_ON_LAYOUT) && search->gap &&
        path->guesses > MAX_IDLE_GUESSES)
        drop(path);
    Possibility possibility =
        with_solver ? solver_find(path, pending, &path->model) : valuation_mend(path, pending, &path->model);
    if (possibility == CANNOT_TELL && !with_solver) return false;
    if (possibility == CANNOT_TELL) path_abandon(path, too_hard);
    if (possibility == CANNOT_HOLD) drop(path);
    path->pending = (Datum){0};
    add_fact(path, pending, true);
    return true;
}
