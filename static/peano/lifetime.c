/* static/peano/lifetime.c: lifetimes of the objects that a pointer reaches through merges, slots and calls,
 * where object_is_alive, which knows only roots, has no answer.
 * Invariant: a life's epoch began at a place that dominates every use of the pointer. */
#include "static/peano/lifetime.h"

enum { MAX_SCOPES = 64, MAX_MARKERS = 32 };

typedef struct {
    const Place *place;
    bool begins;
} Marker;

typedef struct {
    LIST(Marker) markers;
    bool *may_enter_dead; /* by Block; found on first use */
} Extent;

/* A function's scoped locals that can be reached other than by name. Each is a bit of Life.scopes. */
typedef LIST(Extent) Extents;

Epoch epoch_after(const Procedure *procedure, Value instruction) {
    Value next = LLVMGetNextInstruction(instruction);
    return next ? epoch_before(procedure, next) : NULL;
}

static Life life_of_scope(Graph *graph, const Procedure *procedure, const Local *local) {
    const Life doubtful = {.on_stack = true, .doubtful = true};
    Extents *extents = map_get(&graph->lifetimes, procedure);
    if (!extents) map_put(&graph->arena, &graph->lifetimes, procedure, extents = NEW(&graph->arena, Extents));
    if (!local->needs_shadow || extents->count == MAX_SCOPES) return doubtful;

    Extent extent = {0};
    FOR_USES (use, local->definition) {
        Marker marker = {flow_place(&procedure->flow, LLVMGetUser(use)), false};
        if (marker.place && local_marked_by(&procedure->locals, LLVMGetUser(use), &marker.begins))
            APPEND(&graph->arena, extent.markers, marker);
    }
    if (extent.markers.count > MAX_MARKERS) return doubtful;
    APPEND(&graph->arena, *extents, extent);
    return (Life){.scopes = 1ULL << (extents->count - 1), .on_stack = true};
}

Life life_of_object(Graph *graph, const Procedure *procedure, const KnownObject *object) {
    if (object->kind == OBJECT_GLOBAL) return (Life){0};
    const Local *local = local_of(&procedure->locals, object->definition);
    if (local && local->scoped) return life_of_scope(graph, procedure, local);
    if (local && !local->dynamic) return (Life){.on_stack = true};
    Epoch epoch = epoch_after(procedure, object->definition);
    return (Life){.epoch = epoch, .on_stack = local != NULL, .doubtful = !epoch};
}

static bool may_be_dead(const Extent *extent, const Block *block, size_t before) {
    const Marker *last = NULL;
    FOR_EACH (marker, extent->markers)
        if (marker->place->block == block && marker->place->order < before &&
            (!last || marker->place->order > last->place->order))
            last = marker;
    return last ? !last->begins : extent->may_enter_dead[block->index];
}

static void find_dead_entries(Arena *arena, const Flow *flow, Extent *extent) {
    extent->may_enter_dead = NEW_ARRAY(arena, bool, flow->blocks.count);
    extent->may_enter_dead[0] = true;
    BlockList pending = {0};
    APPEND(arena, pending, flow->blocks.items);
    FOR_EACH (marker, extent->markers) APPEND(arena, pending, marker->place->block);
    while (pending.count) {
        const Block *block = pending.items[--pending.count];
        if (!may_be_dead(extent, block, SIZE_MAX)) continue;
        FOR_EACH (successor, block->successors) {
            if (extent->may_enter_dead[(*successor)->index]) continue;
            extent->may_enter_dead[(*successor)->index] = true;
            APPEND(arena, pending, *successor);
        }
    }
}

bool life_reaches(Graph *graph, Life life, Value instruction) {
    if (life.doubtful || (!life.epoch && !life.scopes)) return !life.doubtful;
    Value function = function_of(instruction);
    const Procedure *procedure = procedure_of(graph->program, function);
    if (life.epoch && life.epoch != epoch_before(procedure, instruction)) return false;

    const Place *place = flow_place(&procedure->flow, instruction);
    const Extents *extents = map_get(&graph->lifetimes, procedure);
    for (uint64_t scopes = life.scopes; scopes; scopes &= scopes - 1) {
        Extent *extent = &extents->items[__builtin_ctzll(scopes)];
        if (!extent->may_enter_dead) find_dead_entries(&graph->arena, &procedure->flow, extent);
        if (may_be_dead(extent, place->block, place->order)) return false;
    }
    return true;
}

/* Whether the object is alive when the merge gets its value, scopes within one function aside. */
static bool survives(Graph *graph, Life life, NodeKind merge, Value at) {
    switch (merge) {
    case NODE_PARAMETER: return life_reaches(graph, life, at) && !(life.on_stack && is_must_tail_call(at));
    case NODE_RETURN: return !life.on_stack && life_reaches(graph, life, at);
    case NODE_RESULT: return !life.doubtful;
    default:
        life.scopes = 0;
        return life_reaches(graph, life, at) && !(life.epoch && may_free(&graph->program->effects, at));
    }
}

Life life_through_merge(Graph *graph, Life life, const Node *merge, const Input *input) {
    if (!survives(graph, life, merge->kind, input->at) || (life.epoch && !merge->epoch))
        return (Life){.doubtful = true};
    if (life.epoch) life.epoch = merge->epoch;
    if (merge->kind == NODE_PARAMETER) life.scopes = 0; /* a caller's scope outlasts the call */
    return life;
}
