/* static/peano/induction.c: finds the tests that count a loop's trips.
 * Ranges alone learn nothing from `i != n`, nor of a variable that the test does not mention. But a counter
 * that moves by a constant towards a fixed bound limits the trips, and then any variable that is only added
 * to stays within that many steps of its start. */
#include "static/peano/induction.h"

#include "static/linear.h"

enum { MAX_FACTS = 64, MAX_COUNTERS = 4, MAX_STEPS = 24, MAX_BOUND_DEPTH = 4 };

/* What was added to `phi` to give `node`, within one trip; null if it is no such sum. */
static Node *added_to(Graph *graph, const Node *phi, const Node *node, int *steps) {
    node = node->origin;
    if (node == phi) return graph_number(graph, phi->width, 0);
    if (--*steps < 0 || node->order < phi->order) return NULL;
    if (is_operation(node, OP_ADD) || is_operation(node, OP_SUB)) {
        for (size_t side = 0; side < (node->operation == OP_ADD ? 2 : 1); side++) {
            Node *part = added_to(graph, phi, input_of(node, side), steps);
            if (part) return graph_operation(graph, node->operation, phi->width, part, input_of(node, !side));
        }
        return NULL;
    }
    if (node->kind != NODE_SELECT && (node->kind != NODE_PHI || node->is_cyclic)) return NULL;
    Node *either = graph_node(graph, NODE_SELECT, phi->width, NULL, NULL);
    FOR_EACH (input, node->inputs) {
        Node *part = --*steps < 0 ? NULL : added_to(graph, phi, input->node, steps);
        if (!part) return NULL;
        graph_add_input(graph, either, part, NULL);
    }
    graph_place(graph, either);
    return either;
}

static Node *step_of(Graph *graph, const Node *phi) {
    return added_to(graph, phi, input_of(phi, 1), &(int){MAX_STEPS});
}

/* What was known of a value on entry to the loop that begins at `entry`; null if the loop may change it. */
static Node *before_loop(Graph *graph, Node *node, size_t entry, unsigned depth) {
    for (int steps = MAX_STEPS; node->order >= entry && node->kind == NODE_REFINEMENT && steps; steps--)
        node = input_of(node, 0);
    if (node->order < entry) return node->kind == NODE_CONSTANT && node->value.offset.span ? NULL : node;
    if (!depth || node->kind != NODE_OPERATION) return NULL;

    Node *known = node->limit ? before_loop(graph, node->limit, entry, depth - 1) : NULL;
    Node *inputs[2] = {0};
    for (size_t i = 0; i < node->inputs.count; i++) {
        inputs[i] = before_loop(graph, input_of(node, i), entry, depth - 1);
        if (!inputs[i]) return known;
    }
    Node *computed = graph_operation(graph, node->operation, node->width, inputs[0], inputs[1]);
    if (computed->kind == NODE_OPERATION) computed->limit = known;
    return computed;
}

/* Strips the constants that were added to a value, and sums them. */
static Node *without_constants(Node *node, uint64_t *sum) {
    for (int steps = MAX_STEPS; steps; steps--) {
        bool adds = is_operation(node, OP_ADD);
        if ((!adds && !is_operation(node, OP_SUB)) || !is_number(input_of(node, 1))) break;
        uint64_t constant = input_of(node, 1)->value.offset.first;
        *sum += adds ? constant : -constant;
        node = input_of(node, 0)->origin;
    }
    return node;
}

static void add_limit(Node *node, Node *limit) {
    limit->limit = node->limit;
    node->limit = limit;
}

static Node *travelled(Graph *graph, Operation direction, Node *start, Node *trips, Node *step) {
    return graph_operation(graph, direction, start->width, start,
                           graph_node(graph, NODE_TRAVEL, start->width, trips, step));
}

/* The trips that a fact on the back edge allows, if it compares a counter with a fixed bound. */
static Node *trips_allowed_by(Graph *graph, Node *fact, const Node *first_phi) {
    Node *tested = fact->origin;
    uint64_t ahead = 0;
    bool truncated = is_operation(tested, OP_TRUNC);
    Node *counter = without_constants(truncated ? input_of(tested, 0)->origin : tested, &ahead);
    if (counter->kind != NODE_PHI || counter->block != first_phi->block) return NULL;
    Node *step = step_of(graph, counter);
    Node *bound = before_loop(graph, input_of(fact, 1), first_phi->order, MAX_BOUND_DEPTH);
    if (!step || !is_number(step) || !bound) return NULL;

    Node *lead = graph_number(graph, counter->width, ahead);
    Node *first = graph_operation(graph, OP_ADD, counter->width, input_of(counter, 0), lead);
    if (truncated) first = graph_operation(graph, OP_TRUNC, tested->width, first, NULL);
    Node *trips = graph_node(graph, NODE_TRIPS, 64, first, bound);
    trips->comparison = fact->comparison;
    trips->number = sign_extend(step->value.offset.first, tested->width);
    if (fact->comparison != IS_UNEQUAL || truncated) return trips;

    /* The counter never passes its bound, and where the test has passed it is a step short of it. */
    unsigned width = counter->width;
    add_limit(counter,
              travelled(graph, OP_SUB, graph_operation(graph, OP_SUB, width, bound, lead), trips, step));
    add_limit(fact,
              travelled(graph, OP_SUB, graph_operation(graph, OP_SUB, width, bound, step), trips, step));
    return trips;
}

/* Null if nothing counts the trips. */
static Node *count_trips(Graph *graph, const Node *first_phi) {
    Node *fewest = NULL;
    int counters = 0;
    Scope fact = graph->scope;
    for (int left = MAX_FACTS; left && counters < MAX_COUNTERS && fact != first_phi->scope;
         left--, fact = fact->older) {
        Node *trips =
            fact->version->kind == NODE_REFINEMENT ? trips_allowed_by(graph, fact->version, first_phi) : NULL;
        if (trips) fewest = counters++ ? graph_operation(graph, OP_UMIN, 64, fewest, trips) : trips;
    }
    return fewest;
}

void limit_inductions(Graph *graph, const NodeList *phis) {
    Node *trips = count_trips(graph, phis->items[0]);
    if (!trips) return;
    FOR_EACH (phi, *phis) {
        Node *step = step_of(graph, *phi);
        if (step) add_limit(*phi, travelled(graph, OP_ADD, input_of(*phi, 0), trips, step));
    }
}
