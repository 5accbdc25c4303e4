/* static/peano/facts.c: takes conditions apart, and follows each comparison back through the operations
 * that can be undone. A condition costs a bounded number of steps, however it nests. */
#include "static/peano/facts.h"

#include "static/bridge.h"

enum { MAX_STEPS = 48, MAX_EXCLUDED_CASES = 8 };

typedef struct {
    Graph *graph;
    int steps;
} Learner;

static void assume(Learner *learner, Node *condition, bool truth);
static void refine(Learner *learner, Node *subject, Comparison comparison, Node *other);

/* The operand from which `version`'s origin can be computed and recomputed, and the operation back. */
static Node *undone(Graph *graph, Node *version) {
    const Node *origin = version->origin;
    if (is_operation(origin, OP_ZEXT) || is_operation(origin, OP_SEXT))
        return graph_operation(graph, OP_TRUNC, input_of(origin, 0)->width, version, NULL);
    if ((!is_operation(origin, OP_ADD) && !is_operation(origin, OP_SUB)) || !is_number(input_of(origin, 1)))
        return NULL;
    return graph_operation(graph, origin->operation == OP_ADD ? OP_SUB : OP_ADD, origin->width, version,
                           input_of(origin, 1));
}

static void learn(Learner *learner, Node *origin, Node *version) {
    Graph *graph = learner->graph;
    graph_learn(graph, origin, version);
    if (origin->kind != NODE_OPERATION || --learner->steps < 0) return;
    if (origin->operation == OP_OR) {
        refine(learner, input_of(origin, 0), IS_LESS | IS_EQUAL, version);
        refine(learner, input_of(origin, 1), IS_LESS | IS_EQUAL, version);
    }
    Node *source = input_of(origin, 0)->origin;
    Node *earlier = source->kind == NODE_CONSTANT ? NULL : undone(graph, version);
    if (!earlier) return;
    earlier->limit = graph_bound_to(source);
    learn(learner, source, earlier);
}

/* A constant is never refined: undef may differ at each use. */
static void refine(Learner *learner, Node *subject, Comparison comparison, Node *other) {
    if (subject->kind == NODE_CONSTANT) return;
    Graph *graph = learner->graph;
    Node *version = graph_node(graph, NODE_REFINEMENT, subject->width, graph_current(graph, subject), other);
    version->comparison = comparison;
    learn(learner, subject->origin, version);
}

/* The bit that a value is a copy of in a wider type, or null. */
static Node *widened_bit(Node *node) {
    for (int casts = 0; casts < 4; casts++) {
        node = node->origin;
        if (node->width == 1) return node;
        if (!is_operation(node, OP_ZEXT) && !is_operation(node, OP_SEXT)) break;
        node = input_of(node, 0);
    }
    return NULL;
}

static void assume_comparison(Learner *learner, Node *left, Comparison comparison, Node *right) {
    Node *bit = widened_bit(left);
    if (bit && !comparison_orders(comparison) && is_number(right) && !right->value.offset.first) {
        assume(learner, bit, comparison == IS_UNEQUAL);
        return;
    }
    Node *left_before = graph_current(learner->graph, left);
    refine(learner, left, comparison, graph_current(learner->graph, right));
    refine(learner, right, comparison_swapped(comparison), left_before);
}

/* This is how && and || look. If only one input can have given the result, then what was known on that
 * input holds again. */
static void assume_merge(Learner *learner, const Node *merge, bool truth) {
    const Input *taken = NULL;
    FOR_EACH (input, merge->inputs) {
        if (--learner->steps < 0) return;
        if (is_number(input->node) && input->node->value.offset.first != truth) continue;
        if (taken) return;
        taken = input;
    }
    if (!taken) return;
    assume(learner, taken->node, truth);
    for (Scope fact = taken->scope; fact && fact != merge->scope && --learner->steps >= 0; fact = fact->older)
        if (fact->version->kind == NODE_REFINEMENT)
            refine(learner, fact->variable, fact->version->comparison, input_of(fact->version, 1));
}

static void assume(Learner *learner, Node *condition, bool truth) {
    const Node *node = condition->origin;
    if (--learner->steps < 0) return;
    if (node->kind == NODE_CONDITION) {
        assume_comparison(learner, input_of(node, 0),
                          truth ? node->comparison : comparison_negated(node->comparison), input_of(node, 1));
    } else if (is_operation(node, truth ? OP_AND : OP_OR)) {
        assume(learner, input_of(node, 0), truth);
        assume(learner, input_of(node, 1), truth);
    } else if (is_operation(node, OP_XOR) && is_number(input_of(node, 1))) {
        assume(learner, input_of(node, 0), truth != input_of(node, 1)->value.offset.first);
    } else if (is_operation(node, OP_TRUNC) && widened_bit(input_of(node, 0))) {
        assume(learner, widened_bit(input_of(node, 0)), truth);
    } else if (node->kind == NODE_SELECT || (node->kind == NODE_PHI && !node->is_cyclic)) {
        assume_merge(learner, node, truth);
    }
}

void assume_condition(Graph *graph, Node *condition, bool truth) {
    assume(&(Learner){graph, MAX_STEPS}, condition, truth);
}

/* ---- Edges ---- */

static bool is_scalar_switch(Value terminator) {
    return opcode_of(terminator) == LLVMSwitch && is_scalar(operand(terminator, 0));
}

void find_cases(const Flow *flow, const Block *block, Range *cases) {
    Value terminator = LLVMGetBasicBlockTerminator(block->ref);
    if (!is_scalar_switch(terminator)) return;
    unsigned width = width_of(operand(terminator, 0));
    FOR_EACH (successor, block->successors) cases[(*successor)->index] = range_bottom(width);
    for (unsigned i = 1; i < block->successors.count; i++) {
        Range *so_far = &cases[flow_block(flow, LLVMGetSuccessor(terminator, i))->index];
        Range value = range_constant(width, LLVMConstIntGetZExtValue(bridge_case_value(terminator, i)));
        *so_far = range_join(*so_far, value);
    }
}

static void assume_case(Graph *graph, Value terminator, const Block *to, Range cases) {
    Learner learner = {graph, MAX_STEPS};
    Node *subject = graph_origin(graph, operand(terminator, 0));
    if (to->ref != LLVMGetSwitchDefaultDest(terminator)) {
        Node *values = graph_node(graph, NODE_CONSTANT, subject->width, NULL, NULL);
        values->value = abstract_number(cases);
        values->solved = true;
        refine(&learner, subject, IS_EQUAL, values);
    } else if (cases.empty && LLVMGetNumSuccessors(terminator) <= MAX_EXCLUDED_CASES + 1) {
        for (unsigned i = 1; i < LLVMGetNumSuccessors(terminator); i++)
            refine(&learner, subject, IS_UNEQUAL, graph_origin(graph, bridge_case_value(terminator, i)));
    }
}

/* The code generator drops the test that would lead to such a block, so the other ways prove nothing. */
static bool is_assumed_away(const Block *block) {
    Value first = LLVMGetFirstInstruction(block->ref);
    while (opcode_of(first) == LLVMPHI || calls(first, "llvm.lifetime.") || calls(first, "llvm.assume"))
        first = LLVMGetNextInstruction(first);
    return opcode_of(first) == LLVMUnreachable;
}

void assume_edge(Graph *graph, const Block *from, const Block *to, const Range *cases) {
    Value terminator = LLVMGetBasicBlockTerminator(from->ref);
    Block *const *successors = from->successors.items;
    if (from->successors.count < 2 || is_assumed_away(successors[0])) return;
    if (is_scalar_switch(terminator))
        assume_case(graph, terminator, to, cases[to->index]);
    else if (opcode_of(terminator) == LLVMBr && successors[0] != successors[1] &&
             !is_assumed_away(successors[1]))
        assume_condition(graph, graph_origin(graph, LLVMGetCondition(terminator)), to == successors[0]);
}
