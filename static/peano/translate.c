/* static/peano/translate.c: gives each value the meaning that it has on the machine. No flag, attribute or
 * metadata is read, and what is not understood is any value. */
#include "static/peano/translate.h"

#include "static/linear.h"
#include "static/operation.h"
#include "static/peano/constants.h"
#include "static/peano/facts.h"
#include "static/peano/lifetime.h"

enum { MAX_SELECT_NESTING = 2 };

/* The optimizer tests a truncated value and then extends it with a mask or shifts of the wide one. Reading
 * those from the truncation lets them profit from the test. */
static Node *bits_that_matter(Graph *graph, Operation operation, Node *first, const Node *second) {
    Node *low = first->origin->low_part;
    if (!low || !second || !is_number(second) || !block_dominates(low->block, graph->block)) return first;
    uint64_t constant = second->value.offset.first;
    bool drops_the_rest = (operation == OP_AND && !(constant >> low->width)) ||
                          (operation == OP_SHL && constant + low->width >= first->width);
    return drops_the_rest ? graph_operation(graph, OP_ZEXT, first->width, graph_current(graph, low), NULL)
                          : first;
}

/* From here on, each function returns null for a value that it does not understand. */

static Node *operation(Graph *graph, Value value, Operation operation) {
    if (!is_scalar(operand(value, 0))) return NULL;
    Node *first = graph_use(graph, operand(value, 0));
    Node *second = operation_is_binary(operation) ? graph_use(graph, operand(value, 1)) : NULL;
    Node *result = graph_operation(graph, operation, width_of(value),
                                   bits_that_matter(graph, operation, first, second), second);
    if (operation == OP_TRUNC && first->kind != NODE_CONSTANT) first->origin->low_part = result;
    return result;
}

static Node *copy(Graph *graph, Value value) {
    return width_of(operand(value, 0)) == width_of(value) ? graph_origin(graph, operand(value, 0)) : NULL;
}

static Node *condition(Graph *graph, Value compare) {
    if (!is_scalar(operand(compare, 0))) return NULL;
    Node *node = graph_node(graph, NODE_CONDITION, 1, graph_origin(graph, operand(compare, 0)),
                            graph_origin(graph, operand(compare, 1)));
    node->comparison = comparison_of(compare);
    return node;
}

static Node *address(Graph *graph, Value gep) {
    Linear step;
    if (!linear_of_step(graph->program->layout, gep, &step)) return NULL;
    Node *sum = graph_use(graph, operand(gep, 0));
    FOR_TERMS (term, step) {
        Node *part = graph_use(graph, term->value);
        if (term->factor != 1)
            part = graph_operation(graph, OP_MUL, 64, part, graph_number(graph, 64, term->factor));
        sum = graph_operation(graph, OP_ADD, 64, sum, part);
    }
    if (step.constant) sum = graph_operation(graph, OP_ADD, 64, sum, graph_number(graph, 64, step.constant));
    return sum->origin;
}

static Node *choice(Graph *graph, Value select, unsigned depth);

/* A select of numbers that is an arm of another is read again, now that the outer one's test is known. */
static Node *chosen(Graph *graph, Value arm, unsigned depth) {
    if (!depth || opcode_of(arm) != LLVMSelect || is_pointer(arm) || width_of(arm) == 1)
        return graph_use(graph, arm);
    Node *known = graph_use(graph, arm);
    Node *again = choice(graph, arm, depth - 1);
    again->limit = known;
    return again;
}

static Node *choice(Graph *graph, Value select, unsigned depth) {
    Node *node = graph_node_like(graph, NODE_SELECT, select);
    for (unsigned arm = 1; arm <= 2; arm++) {
        assume_condition(graph, graph_origin(graph, operand(select, 0)), arm == 1);
        graph_add_input(graph, node, chosen(graph, operand(select, arm), depth), select);
        graph_unwind(graph, node->scope);
    }
    graph_place(graph, node);
    node->epoch = epoch_before(graph->procedure, select);
    return node;
}

static bool may_be_table(Graph *graph, Value root) {
    if (LLVMIsAConstant(root)) return is_constant_table(graph->program->layout, root);
    const Node *origin = graph_origin(graph, root);
    return origin && origin->kind != NODE_OPAQUE && origin->kind != NODE_OBJECT;
}

static Node *loaded(Graph *graph, const Slots *slots, Value load) {
    Node *contents = slots_read(slots, load);
    Value pointer = operand(load, 0);
    if (contents || LLVMGetVolatile(load) || !is_pointer(pointer) ||
        !may_be_table(graph, root_of(&graph->procedure->roots, pointer)))
        return contents;
    Node *source = graph_use(graph, pointer);
    Node *node = graph_node_like(graph, NODE_LOAD, load);
    graph_add_input(graph, node, source, NULL);
    return node;
}

static Node *factor(Graph *graph, Value value) {
    if (!value) return NULL;
    Node *node = graph_use(graph, value);
    return node->width < 64 ? graph_operation(graph, OP_ZEXT, 64, node, NULL) : node;
}

/* The node's first value holds all that does not depend on the size. */
static Node *object_base(Graph *graph, Value root) {
    if (!is_pointer(root)) return NULL;
    KnownObject object = known_object(graph->program->layout, root);
    if (object.kind == OBJECT_UNKNOWN || (object.count && !is_scalar(object.count))) return NULL;
    Node *node = graph_node(graph, NODE_OBJECT, 64, factor(graph, object.count), factor(graph, object.unit));
    node->is_pointer = true;
    node->number = (int64_t)object.bytes;
    node->value.region = region_of_object(0, life_of_object(graph, graph->procedure, &object));
    node->value.region.nullness = object.kind == OBJECT_HEAP ? MAY_BE_NULL : NOT_NULL;
    node->is_granted = object.kind == OBJECT_HEAP && allocation_is_granted(graph->program, root);
    return node;
}

static Node *call_result(Graph *graph, Value call) {
    Value callee = callee_of(call);
    if (!callee) return NULL;
    Node *returned = map_get(&graph->returns, callee);
    if (returned && LLVMGetCalledFunctionType(call) == LLVMGlobalGetValueType(callee) &&
        LLVMGetInstructionCallConv(call) == LLVMGetFunctionCallConv(callee)) {
        Node *node = graph_node_like(graph, NODE_RESULT, call);
        graph_add_input(graph, node, returned, call);
        node->epoch = epoch_after(graph->procedure, call);
        return node;
    }
    return object_base(graph, call);
}

static Node *understood(Graph *graph, const Slots *slots, Value value) {
    Operation known = OP_ADD;
    if (operation_of(value, &known)) return operation(graph, value, known);
    switch (opcode_of(value)) {
    case LLVMLoad: return loaded(graph, slots, value);
    case LLVMGetElementPtr: return address(graph, value);
    case LLVMICmp: return condition(graph, value);
    case LLVMSelect: return choice(graph, value, MAX_SELECT_NESTING);
    case LLVMFreeze:
    case LLVMPtrToInt:
    case LLVMIntToPtr: return copy(graph, value);
    case LLVMCall:
    case LLVMInvoke: return call_result(graph, value);
    default: return object_base(graph, value);
    }
}

Node *translate_value(Graph *graph, const Slots *slots, Value value) {
    return understood(graph, slots, value) ?: graph_node_like(graph, NODE_OPAQUE, value);
}
