/* static/peano/evaluate.c: computes a node from its inputs. A pointer that may have either of two anchors
 * becomes an anchor itself, with the least that its inputs have on each side. */
#include "static/peano/evaluate.h"

#include "static/peano/constants.h"
#include "static/peano/lifetime.h"

enum { MAX_TABLE_ELEMENTS = 1024 };

static Abstract input_value(const Node *node, size_t index) {
    return input_of(node, index)->value;
}

static Abstract unreached(const Node *node) {
    return abstract_number(range_bottom(node->width));
}

/* ---- Alternatives ---- */

/* Both joins of a set of values: as offsets from one anchor, and as an anchor of their own. */
typedef struct {
    Abstract shared;
    bool anchors_differ;
    Region surroundings;
} Alternatives;

static void add_alternative(Alternatives *all, Abstract value, Region surroundings) {
    bool first = abstract_is_bottom(all->shared);
    all->surroundings = first ? surroundings : region_join(all->surroundings, surroundings);
    all->anchors_differ |= !first && all->shared.anchor != value.anchor;
    if (!all->anchors_differ) all->shared = abstract_join(all->shared, value);
}

/* An anchor stands for the latest value of its node, so it must not be able to change under the merge. */
static bool keeps_anchor(const Node *node, Abstract value) {
    if (!value.anchor || value.is_global || node->kind == NODE_SELECT) return true;
    const Block *defined_in = ((const Node *)value.anchor)->block;
    return node->kind == NODE_PHI && defined_in != node->block && block_dominates(defined_in, node->block);
}

static Abstract any_of(const Node *node, const Alternatives *all) {
    if (!all->anchors_differ && keeps_anchor(node, all->shared)) return all->shared;
    return node->is_pointer ? abstract_anchor(node, all->surroundings) : node_unknown(node);
}

static Abstract merged(Graph *graph, const Node *node) {
    Alternatives all = {.shared = unreached(node)};
    FOR_EACH (input, node->inputs) {
        Abstract value = input->node->value;
        if (abstract_is_bottom(value)) continue;
        Region around = node->is_pointer ? abstract_surroundings(value) : (Region){0};
        if (around.known) around.life = life_through_merge(graph, around.life, node, input);
        add_alternative(&all, value, around);
    }
    return any_of(node, &all);
}

static Abstract table_contents(Graph *graph, const Node *node, Abstract address) {
    LLVMTargetDataRef layout = graph->program->layout;
    Value table = (Value)address.anchor;
    Range offsets = address.offset;
    uint64_t more = offsets.span ? offsets.span / offsets.stride : 0;
    if (!address.is_global || more >= MAX_TABLE_ELEMENTS || more >= graph->elements ||
        !region_holds(address.region, offsets, (node->width + 7) / 8) || !is_constant_table(layout, table))
        return node_unknown(node);
    graph->elements -= more + 1;

    Alternatives all = {.shared = unreached(node)};
    for (uint64_t i = 0; i <= more; i++) {
        Abstract element = table_element(layout, table, offsets.first + i * offsets.stride, node->width);
        add_alternative(&all, element, abstract_surroundings(element));
    }
    return any_of(node, &all);
}

/* ---- The rest ---- */

/* A block whose size would wrap is null, but a local's size wraps as the machine computes it. */
static Abstract object_base(const Node *node) {
    Region region = node->origin->value.region;
    Range wrapped = range_constant(64, node->origin->number);
    Wide least = wrapped.first;
    uint64_t most = wrapped.first;
    FOR_EACH (input, node->inputs) {
        Range factor = abstract_range(input->node->value);
        wrapped = range_apply(OP_MUL, 64, wrapped, factor);
        if (__builtin_mul_overflow(least, range_min(factor, VIEW_UNSIGNED), &least)) least = 0;
        if (__builtin_mul_overflow(most, range_max(factor, VIEW_UNSIGNED), &most)) most = UINT64_MAX;
    }
    if (node->origin->is_granted) region.nullness = most <= GRANTED_BYTES ? NOT_NULL : MAY_BE_NULL;
    if (region.life.on_stack) least = range_min(wrapped, VIEW_UNSIGNED);
    region.after = region_of_object(least, region.life).after;
    return abstract_anchor(node->origin, region);
}

static Abstract survivor(const Node *node) {
    Range hits = range_meet(abstract_range(input_value(node, 1)), range_between(64, 0, node->number - 1));
    return hits.empty ? input_value(node, 0) : node_unknown(node);
}

static Abstract from_inputs(Graph *graph, const Node *node) {
    switch (node->kind) {
    case NODE_CONSTANT: return node->value;
    case NODE_OPAQUE:
    case NODE_CONDITION: return node_unknown(node);
    case NODE_OPERATION:
        return abstract_apply(node->operation, node->width, input_value(node, 0),
                              input_value(node, node->inputs.count - 1));
    case NODE_REFINEMENT:
        return abstract_satisfying(input_value(node, 0), node->comparison, input_value(node, 1));
    case NODE_OBJECT: return object_base(node);
    case NODE_LOAD:
        return abstract_is_bottom(input_value(node, 0)) ? unreached(node)
                                                        : table_contents(graph, node, input_value(node, 0));
    case NODE_SURVIVOR: return survivor(node);
    case NODE_TRIPS:
        return abstract_number(
            abstract_trips(input_value(node, 0), node->number, node->comparison, input_value(node, 1)));
    case NODE_TRAVEL:
        return abstract_number(
            range_travel(abstract_range(input_value(node, 0)), abstract_range(input_value(node, 1))));
    default: return merged(graph, node);
    }
}

Abstract node_evaluate(Graph *graph, const Node *node) {
    Abstract value = from_inputs(graph, node);
    /* A limit's anchor is the older one, which other values share. */
    if (node->limit)
        value = node->limit->value.anchor ? abstract_meet(node->limit->value, value)
                                          : abstract_meet(value, node->limit->value);
    return abstract_is_bottom(value) ? unreached(node) : value;
}
