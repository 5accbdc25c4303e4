/* static/peano/graph.c: makes nodes, and keeps track of which version of each is in scope. */
#include "static/peano/graph.h"

#include "static/peano/constants.h"

enum { MAX_REFRESH_DEPTH = 8 };

Abstract node_unknown(const Node *node) {
    return node->is_pointer ? abstract_anchor(node->origin, (Region){0})
                            : abstract_number(range_top(node->width));
}

void graph_place(Graph *graph, Node *node) {
    node->order = ++graph->clock;
    node->block = graph->block;
    node->scope = graph->scope;
}

void graph_add_input(Graph *graph, Node *node, Node *input, Value at) {
    APPEND(&graph->arena, node->inputs, (Input){input, at, graph->scope});
}

Node *graph_node(Graph *graph, NodeKind kind, unsigned width, Node *first, Node *second) {
    Node *node = NEW(&graph->arena, Node);
    node->kind = kind;
    node->width = width;
    node->origin = node;
    graph_place(graph, node);
    if (first) graph_add_input(graph, node, first, NULL);
    if (second) graph_add_input(graph, node, second, NULL);
    return node;
}

Node *graph_node_like(Graph *graph, NodeKind kind, Value typed) {
    Node *node = graph_node(graph, kind, width_of(typed), NULL, NULL);
    node->is_pointer = is_pointer(typed);
    return node;
}

Node *graph_origin(Graph *graph, Value value) {
    Node *node = map_get(&graph->origins, value);
    if (node || !LLVMIsAConstant(value)) return node;
    node = graph_node_like(graph, NODE_CONSTANT, value);
    node->value = constant_value(graph->program->layout, value);
    node->solved = true;
    node->order = 0;
    map_put(&graph->arena, &graph->origins, value, node);
    return node;
}

Node *graph_number(Graph *graph, unsigned width, uint64_t bits) {
    LLVMTypeRef type = LLVMIntTypeInContext(LLVMGetModuleContext(graph->program->module), width);
    return graph_origin(graph, LLVMConstInt(type, range_constant(width, bits).first, false));
}

Node *graph_operation(Graph *graph, Operation operation, unsigned width, Node *first, Node *second) {
    if (is_number(first) && (!second || is_number(second))) {
        Range result = range_apply(operation, width, first->value.offset, (second ?: first)->value.offset);
        if (!result.span) return graph_number(graph, width, result.first);
    }
    Node *node = graph_node(graph, NODE_OPERATION, width, first, second);
    node->operation = operation;
    return node;
}

/* ---- Versions ---- */

Node *graph_bound_to(const Node *variable) {
    size_t count = variable->history.count;
    return count ? variable->history.items[count - 1].version : variable->origin;
}

static void start_period(Graph *graph, Node *variable, Node *version) {
    APPEND(&graph->arena, variable->history, (Period){++graph->clock, version});
}

void graph_bind(Graph *graph, Node *variable, Node *version) {
    struct Binding *binding = NEW(&graph->arena, struct Binding);
    *binding = (struct Binding){variable, version, graph_bound_to(variable), graph->scope};
    graph->scope = binding;
    start_period(graph, variable, version);
}

void graph_unwind(Graph *graph, Scope scope) {
    for (; graph->scope != scope; graph->scope = graph->scope->older) {
        start_period(graph, graph->scope->variable, graph->scope->shadowed);
        graph->facts_changed_at = graph->clock;
    }
}

void graph_learn(Graph *graph, Node *origin, Node *version) {
    version->origin = origin;
    graph_bind(graph, origin, version);
    graph->facts_changed_at = graph->clock;
}

/* A value that was computed before a fact about its operands was learned is computed again. */
static Node *refreshed(Graph *graph, Node *origin, unsigned depth) {
    Node *version = graph_bound_to(origin);
    if ((origin->kind != NODE_OPERATION && origin->kind != NODE_OBJECT) || !depth ||
        origin->order > graph->facts_changed_at || origin->refreshed_at >= graph->facts_changed_at)
        return version;
    origin->refreshed_at = graph->clock;

    Node *inputs[2] = {0};
    bool stale = false;
    for (size_t i = 0; i < origin->inputs.count; i++) {
        inputs[i] = refreshed(graph, input_of(origin, i)->origin, depth - 1);
        stale |= inputs[i]->order > version->order;
    }
    if (!stale) return version;
    Node *again = graph_node(graph, origin->kind, origin->width, inputs[0], inputs[1]);
    again->operation = origin->operation;
    again->origin = origin;
    again->limit = version;
    graph_bind(graph, origin, again);
    return again;
}

Node *graph_current(Graph *graph, Node *node) {
    return refreshed(graph, node->origin, MAX_REFRESH_DEPTH);
}

Node *graph_use(Graph *graph, Value value) {
    return graph_current(graph, graph_origin(graph, value));
}

void graph_end_block(Graph *graph) {
    map_put(&graph->arena, &graph->block_ends, graph->block, (void *)++graph->clock);
}

Node *graph_version_in(const Graph *graph, Node *origin, const Block *block) {
    size_t end = (size_t)map_get(&graph->block_ends, block);
    size_t begun = 0;
    for (size_t later = origin->history.count; begun < later;) {
        size_t middle = (begun + later) / 2;
        if (origin->history.items[middle].since < end)
            begun = middle + 1;
        else
            later = middle;
    }
    return begun ? origin->history.items[begun - 1].version : origin;
}
