/* static/peano/build.c: links the functions by their calls, then walks each one's dominator tree.
 * The walk takes a block's children in reverse postorder, so it meets every edge that is not a jump back
 * before the block that the edge leads to. */
#include "static/peano/build.h"

#include "static/bridge.h"
#include "static/callers.h"
#include "static/peano/facts.h"
#include "static/peano/induction.h"
#include "static/peano/translate.h"

enum { TABLE_ELEMENTS_PER_INSTRUCTION = 16, TABLE_ELEMENTS_PER_MODULE = 1 << 16 };

/* ---- Calls ---- */

static void add_parameters(Graph *graph, const Procedure *procedure) {
    Value function = procedure->flow.function;
    for (unsigned i = 0; i < LLVMCountParams(function); i++) {
        Value parameter = LLVMGetParam(function, i);
        if (!is_scalar(parameter) || local_of(&procedure->locals, parameter)) continue;
        Node *node = graph_node_like(graph, NODE_PARAMETER, parameter);
        node->epoch = procedure->epochs.before[0];
        map_put(&graph->arena, &graph->origins, parameter, node);
    }
}

static void add_return(Graph *graph, const Procedure *procedure) {
    Value function = procedure->flow.function;
    if (!bridge_is_final_definition(function) || function_attribute(function, FUNCTION_INDEX, "naked"))
        return;
    FOR_EACH (block, procedure->flow.blocks) {
        Value last = LLVMGetBasicBlockTerminator(block->ref);
        if (opcode_of(last) != LLVMRet || !operand_count(last) || !is_scalar(operand(last, 0))) continue;
        Node *node = graph_node_like(graph, NODE_RETURN, operand(last, 0));
        node->epoch = node;
        map_put(&graph->arena, &graph->returns, function, node);
        return;
    }
}

static void pass_arguments(Graph *graph, Value call) {
    Value callee = callee_of(call);
    for (unsigned i = 0; callee && i < LLVMCountParams(callee); i++) {
        Value parameter = LLVMGetParam(callee, i);
        Node *node = map_get(&graph->origins, parameter);
        if (node && node->kind == NODE_PARAMETER)
            graph_add_input(graph, node, graph_use(graph, operand(call, i)), call);
    }
}

static void pass_result(Graph *graph, Value ret) {
    Node *node = map_get(&graph->returns, graph->procedure->flow.function);
    if (node) graph_add_input(graph, node, graph_use(graph, operand(ret, 0)), ret);
}

/* ---- One function ---- */

/* What an edge hands to a phi: a value, or else a slot's contents. */
typedef struct {
    const Block *to;
    Node *phi;
    Value value;
    const Slot *slot;
} Transfer;

typedef struct {
    NodeList phis;            /* those of the followed slots come first */
    LIST(Transfer) transfers; /* grouped by the block that they go to */
    LIST(const Access *) accesses;
    BlockList children;
    Scope scope_at_end;
} Plan;

typedef struct {
    Graph *graph;
    Arena scratch;
    const Flow *flow;
    Slots slots;
    Plan *plans;  /* by Block */
    Range *cases; /* see find_cases */
} Walk;

static Node *add_phi(Walk *walk, const Block *block, Value typed) {
    Node *phi = graph_node_like(walk->graph, NODE_PHI, typed);
    phi->epoch = epoch_before(walk->graph->procedure, LLVMGetFirstInstruction(block->ref));
    FOR_EACH (predecessor, block->predecessors) phi->is_cyclic |= (*predecessor)->index >= block->index;
    APPEND(&walk->scratch, walk->plans[block->index].phis, phi);
    return phi;
}

static void plan_phis(Walk *walk, const Block *block) {
    FOR_EACH (slot, walk->slots.merged[block->index]) {
        if (!(*slot)->contents) continue;
        Transfer transfer = {block, add_phi(walk, block, (*slot)->sample), .slot = *slot};
        FOR_EACH (from, block->predecessors)
            APPEND(&walk->scratch, walk->plans[(*from)->index].transfers, transfer);
    }
    FOR_PHIS (instruction, block->ref) {
        if (!is_scalar(instruction)) continue;
        Node *phi = add_phi(walk, block, instruction);
        map_put(&walk->graph->arena, &walk->graph->origins, instruction, phi);
        for (unsigned i = 0; i < LLVMCountIncoming(instruction); i++) {
            const Block *from = flow_block(walk->flow, LLVMGetIncomingBlock(instruction, i));
            Transfer transfer = {block, phi, .value = LLVMGetIncomingValue(instruction, i)};
            if (from) APPEND(&walk->scratch, walk->plans[from->index].transfers, transfer);
        }
    }
}

/* Whether every way into the block, but for those from blocks that it dominates, is from its dominator. */
static bool has_one_way_in(const Block *block) {
    FOR_EACH (predecessor, block->predecessors)
        if (*predecessor != block->dominator && !block_dominates(block, *predecessor)) return false;
    return block->dominator != NULL;
}

static void enter_block(Walk *walk, const Block *block) {
    Graph *graph = walk->graph;
    graph_unwind(graph, block->dominator ? walk->plans[block->dominator->index].scope_at_end : NULL);
    graph->block = block;
    if (has_one_way_in(block)) assume_edge(graph, block->dominator, block, walk->cases);

    const NodeList *phis = &walk->plans[block->index].phis;
    FOR_EACH (phi, *phis) graph_place(graph, *phi);
    size_t bound = 0;
    FOR_EACH (slot, walk->slots.merged[block->index])
        if ((*slot)->contents) graph_bind(graph, (*slot)->contents, phis->items[bound++]);
}

static void define(Walk *walk, Value value) {
    Graph *graph = walk->graph;
    map_put(&graph->arena, &graph->origins, value, translate_value(graph, &walk->slots, value));
}

static void define_parameters(Walk *walk) {
    for (unsigned i = 0; i < LLVMCountParams(walk->flow->function); i++) {
        Value parameter = LLVMGetParam(walk->flow->function, i);
        Node *linked = map_get(&walk->graph->origins, parameter);
        if (linked)
            graph_place(walk->graph, linked);
        else if (is_scalar(parameter))
            define(walk, parameter);
    }
}

static void translate_block(Walk *walk, const Block *block) {
    Graph *graph = walk->graph;
    if (!block->dominator) define_parameters(walk);
    FOR_INSTRUCTIONS (instruction, block->ref) {
        LLVMOpcode opcode = opcode_of(instruction);
        if (is_call(instruction)) pass_arguments(graph, instruction);
        if (opcode == LLVMRet) pass_result(graph, instruction);
        if (opcode != LLVMPHI && is_scalar(instruction)) define(walk, instruction);
        slots_write(graph, &walk->slots, instruction);
    }
    /* Using a value brings it up to date with the block's facts, for whoever asks about the access. */
    FOR_EACH (access, walk->plans[block->index].accesses) {
        graph_use(graph, (*access)->pointer);
        if ((*access)->count && is_scalar((*access)->count)) graph_use(graph, (*access)->count);
    }
    graph_end_block(graph);
    walk->plans[block->index].scope_at_end = graph->scope;
}

static bool closes_simple_loop(const Block *from, const Block *to) {
    return to->predecessors.count == 2 && block_dominates(to, from);
}

static void leave_block(Walk *walk, const Block *block) {
    Graph *graph = walk->graph;
    const Plan *plan = &walk->plans[block->index];
    Value terminator = LLVMGetBasicBlockTerminator(block->ref);
    find_cases(walk->flow, block, walk->cases);
    for (size_t next = 0; next < plan->transfers.count;) {
        const Block *to = plan->transfers.items[next].to;
        assume_edge(graph, block, to, walk->cases);
        for (; next < plan->transfers.count && plan->transfers.items[next].to == to; next++) {
            const Transfer *transfer = &plan->transfers.items[next];
            Node *origin = transfer->slot ? graph_bound_to(transfer->slot->contents)
                                          : graph_origin(graph, transfer->value);
            graph_add_input(graph, transfer->phi, graph_current(graph, origin), terminator);
        }
        if (closes_simple_loop(block, to)) limit_inductions(graph, &walk->plans[to->index].phis);
        graph_unwind(graph, plan->scope_at_end);
    }
}

static void walk_procedure(Graph *graph, const Procedure *procedure) {
    const Flow *flow = &procedure->flow;
    graph->procedure = procedure;
    graph->block = flow->blocks.items;
    Walk walk = {graph, .flow = flow};
    walk.slots = slots_find(graph, &walk.scratch);
    walk.plans = NEW_ARRAY(&walk.scratch, Plan, flow->blocks.count);
    walk.cases = NEW_ARRAY(&walk.scratch, Range, flow->blocks.count);
    FOR_EACH (block, flow->blocks) {
        plan_phis(&walk, block);
        if (block->dominator) APPEND(&walk.scratch, walk.plans[block->dominator->index].children, block);
    }
    FOR_EACH (access, procedure->accesses)
        APPEND(&walk.scratch, walk.plans[flow_place(flow, access->at)->block->index].accesses, access);

    BlockList pending = {0};
    APPEND(&walk.scratch, pending, flow->blocks.items);
    while (pending.count) {
        const Block *block = pending.items[--pending.count];
        enter_block(&walk, block);
        translate_block(&walk, block);
        leave_block(&walk, block);
        const BlockList *children = &walk.plans[block->index].children;
        for (size_t i = children->count; i--;) APPEND(&walk.scratch, pending, children->items[i]);
    }
    graph_unwind(graph, NULL);
    arena_release(&walk.scratch);
}

void graph_build(Graph *graph, const Program *program) {
    *graph = (Graph){.program = program, .elements = TABLE_ELEMENTS_PER_MODULE};
    Map analyzed = {0};
    LIST(const Procedure *) procedures = {0};
    FOR_EACH (procedure, program->procedures) {
        if (may_resume(*procedure)) continue;
        map_put(&graph->arena, &analyzed, (*procedure)->flow.function, *procedure);
        APPEND(&graph->arena, procedures, *procedure);
        graph->elements += TABLE_ELEMENTS_PER_INSTRUCTION * (*procedure)->flow.instruction_count;
    }
    FOR_EACH (procedure, procedures) {
        if (has_only_known_callers(&analyzed, (*procedure)->flow.function)) add_parameters(graph, *procedure);
        add_return(graph, *procedure);
    }
    FOR_EACH (procedure, procedures) walk_procedure(graph, *procedure);
}
