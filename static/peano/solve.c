/* static/peano/solve.c: finds strongly connected components by Tarjan's method, without recursion, and
 * solves each when those that it reads are done. A cycle is widened until every equation holds, which makes
 * its values sound by induction over an execution. Evaluating sound values again keeps them sound, and
 * narrows them. */
#include "static/peano/solve.h"

#include "static/peano/evaluate.h"

#include <stdlib.h>

enum {
    CAREFUL_WIDENINGS = 14, /* of one node; after these it ignores the thresholds */
    MAX_WIDENINGS = 20,     /* and after these it is any value */
    REGION_WIDENINGS = 4,
    MAX_ROUNDS = 64,
    NARROWING_ROUNDS = 3,
    MAX_THRESHOLDS = 96,
};

typedef struct Visit {
    size_t depth;  /* its place among the open nodes */
    size_t lowest; /* the least depth that it is known to reach */
    size_t next_dependency;
    size_t evaluated_at, changed_at;
    unsigned widenings;
    bool closes_cycle;
} Visit;

typedef struct {
    Graph *graph;
    NodeList nodes; /* in the order of their definitions */
    size_t clock;
    uint64_t thresholds[MAX_THRESHOLDS];
    size_t threshold_count;
} Cycle;

/* The inputs, then the limit, then null. */
static Node *dependency(const Node *node, size_t index) {
    size_t inputs = node_reads_inputs(node) ? node->inputs.count : 0;
    if (index < inputs) return input_of(node, index);
    return index == inputs ? node->limit : NULL;
}

#define FOR_DEPENDENCIES(other, node) for (size_t index = 0; ((other) = dependency(node, index)); index++)

/* ---- One cycle ---- */

static void add_thresholds_around(Cycle *cycle, Wide bound) {
    for (int beside = -1; beside <= 1 && cycle->threshold_count < MAX_THRESHOLDS; beside++)
        cycle->thresholds[cycle->threshold_count++] = (uint64_t)(bound + beside);
}

static void prepare(Cycle *cycle, Node *node) {
    Node *other = NULL;
    FOR_DEPENDENCIES (other, node) node->visit->closes_cycle |= !other->solved && other->order >= node->order;
    node->value.offset = range_bottom(node->width);
    if (node->kind != NODE_REFINEMENT || !input_of(node, 1)->solved) return;
    Range bound = input_of(node, 1)->value.offset;
    add_thresholds_around(cycle, range_max(bound, comparison_view(node->comparison)));
    if (bound.span) add_thresholds_around(cycle, range_min(bound, comparison_view(node->comparison)));
}

static bool is_out_of_date(const Node *node) {
    const Node *other = NULL;
    FOR_DEPENDENCIES (other, node)
        if (!other->solved && other->visit->changed_at >= node->visit->evaluated_at) return true;
    return false;
}

static Abstract widened(const Cycle *cycle, Node *node, Abstract next) {
    unsigned widenings = node->visit->widenings++;
    if (widenings >= MAX_WIDENINGS) return node_unknown(node);
    if (abstract_is_bottom(node->value) || node->value.anchor != next.anchor) return next;
    Abstract both = abstract_join(node->value, next);
    both.offset = range_widen(node->value.offset, next.offset, cycle->thresholds,
                              widenings < CAREFUL_WIDENINGS ? cycle->threshold_count : 0);
    if (widenings >= REGION_WIDENINGS && both.anchor == node && !region_leq(next.region, node->value.region))
        both.region = (Region){0};
    return both;
}

/* Returns whether the value changed. */
static bool update(Cycle *cycle, Node *node, bool widening) {
    Visit *visit = node->visit;
    if (!is_out_of_date(node) || (widening && visit->widenings > MAX_WIDENINGS)) return false;
    visit->evaluated_at = ++cycle->clock;
    Abstract next = node_evaluate(cycle->graph, node);
    widening &= visit->closes_cycle;
    if (abstract_leq(next, node->value) && (widening || abstract_leq(node->value, next))) return false;
    node->value = widening ? widened(cycle, node, next) : next;
    visit->changed_at = cycle->clock;
    return true;
}

/* Returns whether the values settled within `rounds`. */
static bool iterate(Cycle *cycle, int rounds, bool widening) {
    FOR_EACH (node, cycle->nodes) (*node)->visit->evaluated_at = 0;
    while (rounds--) {
        bool changed = false;
        FOR_EACH (node, cycle->nodes) changed |= update(cycle, *node, widening);
        if (!changed) return true;
    }
    return false;
}

/* What is left has no cycle, so one round settles it. */
static void give_up_widening(Cycle *cycle) {
    FOR_EACH (node, cycle->nodes) {
        if (!(*node)->visit->closes_cycle) continue;
        (*node)->value = node_unknown(*node);
        (*node)->visit->widenings = MAX_WIDENINGS + 1;
    }
    iterate(cycle, 1, true);
}

static int by_order(const void *first, const void *second) {
    size_t a = (*(Node *const *)first)->order;
    size_t b = (*(Node *const *)second)->order;
    return (a > b) - (a < b);
}

static bool depends_on_itself(const Node *node) {
    const Node *other = NULL;
    FOR_DEPENDENCIES (other, node)
        if (other == node) return true;
    return false;
}

static void solve_component(Graph *graph, NodeList nodes) {
    if (nodes.count == 1 && !depends_on_itself(nodes.items[0])) {
        nodes.items[0]->value = node_evaluate(graph, nodes.items[0]);
    } else {
        qsort(nodes.items, nodes.count, sizeof *nodes.items, by_order);
        Cycle cycle = {graph, nodes, .clock = 0};
        FOR_EACH (node, nodes) prepare(&cycle, *node);
        if (!iterate(&cycle, MAX_ROUNDS, true)) give_up_widening(&cycle);
        iterate(&cycle, NARROWING_ROUNDS, false);
    }
    FOR_EACH (node, nodes) (*node)->solved = true;
}

/* ---- Finding the components ---- */

typedef struct {
    Arena *arena;
    NodeList path; /* of the depth-first search */
    NodeList open; /* visited, and in no finished component */
} Search;

static void open_node(Search *search, Node *node) {
    node->visit = NEW(search->arena, Visit);
    node->visit->depth = node->visit->lowest = search->open.count;
    APPEND(search->arena, search->open, node);
    APPEND(search->arena, search->path, node);
}

Abstract graph_solve(Graph *graph, Node *node) {
    Search search = {.arena = &graph->arena};
    if (!node->solved) open_node(&search, node);
    while (search.path.count) {
        Node *top = search.path.items[search.path.count - 1];
        Visit *visit = top->visit;
        Node *other = dependency(top, visit->next_dependency);
        if (other && !other->solved && !other->visit) {
            open_node(&search, other);
        } else if (other) {
            if (!other->solved && other->visit->lowest < visit->lowest) visit->lowest = other->visit->lowest;
            visit->next_dependency++;
        } else {
            search.path.count--;
            if (visit->lowest < visit->depth) continue;
            solve_component(graph, (NodeList){search.open.items + visit->depth,
                                              .count = search.open.count - visit->depth});
            search.open.count = visit->depth;
        }
    }
    return node->value;
}
