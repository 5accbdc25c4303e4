/* static/peano/slots.c: finds the slots, places their phis, and models the writes to them.
 * Invariant: a local has slots only if every use of its address is listed here, so nothing else can write
 * it without an error that is reported first. */
#include "static/peano/slots.h"

#include "static/linear.h"

enum { MAX_SLOTS_PER_LOCAL = 16, STEPS_PER_INSTRUCTION = 8, MAX_OFFSET = 1 << 30 };

#define VARIES INT64_MIN

typedef struct {
    Value pointer;
    int64_t offset; /* from the local; may be VARIES */
} Address;

typedef struct Holder Holder;

typedef struct {
    const Holder *holder;
    Value at;
    Address address;
    int64_t size; /* VARIES if it may write any of the local */
} Write;

struct Holder {
    Value local;
    SlotList slots;
    LIST(Write) writes;
    LIST(Address) loads;      /* with the load in place of its pointer */
    const Block *above_loads; /* dominates them all */
    size_t first_load;        /* the least order among them */
};

typedef struct {
    Graph *graph;
    Arena *scratch;
    const Flow *flow;
    Slots slots;
    BlockList *frontiers;    /* by Block */
    const Slot **last_merge; /* by Block */
    long steps;
} Finder;

/* ---- The uses of a local ---- */

static int64_t small_or_varying(bool is_constant, int64_t number) {
    return is_constant && number > -MAX_OFFSET && number < MAX_OFFSET ? number : VARIES;
}

static Address stepped(LLVMTargetDataRef layout, Address from, Value gep) {
    Linear step;
    if (from.offset == VARIES || !linear_of_step(layout, gep, &step)) return (Address){gep, VARIES};
    return (Address){gep, small_or_varying(!step.count, (int64_t)((uint64_t)from.offset + step.constant))};
}

static int64_t stored_size(LLVMTargetDataRef layout, Value value) {
    return small_or_varying(true, (int64_t)LLVMStoreSizeOfType(layout, LLVMTypeOf(value)));
}

/* Returns false if the use lets the address go where it is not followed. */
static bool note_use(Finder *finder, Holder *holder, Address address, Value user) {
    Write write = {holder, user, address, VARIES};
    if (opcode_of(user) == LLVMLoad) {
        if (address.offset != VARIES && is_scalar(user) && !LLVMGetVolatile(user))
            APPEND(finder->scratch, holder->loads, (Address){user, address.offset});
        return true;
    }
    if (opcode_of(user) == LLVMStore) {
        if (operand(user, 0) == address.pointer) return false;
        write.size = stored_size(finder->graph->program->layout, operand(user, 0));
    } else if (LLVMIsAMemIntrinsic(user)) {
        if (operand(user, 0) != address.pointer) return true;
        bool is_constant = constant_integer(operand(user, 2), &write.size);
        write.size = small_or_varying(is_constant && write.size > 0, write.size);
    } else if (!calls(user, "llvm.lifetime.")) {
        return opcode_of(user) == LLVMICmp || calls(user, PSEUDO_PREFIX) || calls(user, "llvm.sideeffect");
    }
    APPEND(finder->scratch, holder->writes, write);
    return true;
}

static bool note_uses(Finder *finder, Holder *holder) {
    LIST(Address) pending = {0};
    APPEND(finder->scratch, pending, (Address){holder->local, 0});
    APPEND(finder->scratch, holder->writes, (Write){holder, holder->local, pending.items[0], VARIES});
    while (pending.count) {
        Address address = pending.items[--pending.count];
        FOR_USES (use, address.pointer) {
            Value user = LLVMGetUser(use);
            if (!flow_place(finder->flow, user)) continue;
            if (opcode_of(user) == LLVMGetElementPtr && is_pointer(user))
                APPEND(finder->scratch, pending, stepped(finder->graph->program->layout, address, user));
            else if (!note_use(finder, holder, address, user))
                return false;
        }
    }
    return true;
}

/* Null if the local has too many. */
static Slot *slot_for(Finder *finder, Holder *holder, Value load, int64_t offset) {
    FOR_EACH (slot, holder->slots)
        if ((*slot)->offset == offset && LLVMTypeOf((*slot)->sample) == LLVMTypeOf(load)) return *slot;
    if (holder->slots.count == MAX_SLOTS_PER_LOCAL) return NULL;
    Slot *slot = NEW(finder->scratch, Slot);
    *slot = (Slot){load, offset, stored_size(finder->graph->program->layout, load), NULL};
    APPEND(finder->scratch, holder->slots, slot);
    return slot;
}

static bool may_overlap(const Write *write, const Slot *slot) {
    int64_t offset = write->address.offset;
    return offset == VARIES || write->size == VARIES ||
           (offset < slot->offset + slot->size && slot->offset < offset + write->size);
}

/* ---- Phis ---- */

static void find_frontiers(Finder *finder) {
    size_t count = finder->flow->blocks.count;
    finder->frontiers = NEW_ARRAY(finder->scratch, BlockList, count);
    finder->last_merge = NEW_ARRAY(finder->scratch, const Slot *, count);
    FOR_EACH (block, finder->flow->blocks)
        FOR_EACH (predecessor, block->predecessors)
            for (Block *above = *predecessor; above != block->dominator; above = above->dominator) {
                BlockList *frontier = &finder->frontiers[above->index];
                if (frontier->count && frontier->items[frontier->count - 1] == block) break;
                if (--finder->steps < 0) return;
                APPEND(finder->scratch, *frontier, block);
            }
}

static bool replaces_contents(const Write *write, const Slot *slot) {
    return may_overlap(write, slot) && (write->address.offset != VARIES || write->size == VARIES);
}

/* The block of the last write that comes before every load of the local. Outside the blocks that it
 * dominates the slot is dead, and a variable of an inner scope would leave phis in every loop around it. */
static const Block *start_of_life(const Finder *finder, const Holder *holder, const Slot *slot) {
    const Place *start = flow_place(finder->flow, holder->local);
    FOR_EACH (write, holder->writes) {
        const Place *place = flow_place(finder->flow, write->at);
        if (replaces_contents(write, slot) && place->order > start->order &&
            place->order < holder->first_load && block_dominates(place->block, holder->above_loads))
            start = place;
    }
    return start->block;
}

/* Returns false if the function's budget ran out. */
static bool place_phis(Finder *finder, const Holder *holder, Slot *slot) {
    if (!finder->frontiers) find_frontiers(finder);
    const Block *start = start_of_life(finder, holder, slot);
    BlockList pending = {0};
    FOR_EACH (write, holder->writes)
        if (may_overlap(write, slot))
            APPEND(finder->scratch, pending, flow_place(finder->flow, write->at)->block);
    while (pending.count && finder->steps >= 0) {
        const BlockList *frontier = &finder->frontiers[pending.items[--pending.count]->index];
        finder->steps -= (long)frontier->count;
        FOR_EACH (block, *frontier) {
            if (finder->last_merge[(*block)->index] == slot || *block == start ||
                !block_dominates(start, *block))
                continue;
            finder->last_merge[(*block)->index] = slot;
            finder->steps -= (long)(*block)->predecessors.count;
            APPEND(finder->scratch, finder->slots.merged[(*block)->index], slot);
            APPEND(finder->scratch, pending, *block);
        }
    }
    return finder->steps >= 0;
}

static void locate_loads(Finder *finder, Holder *holder) {
    holder->first_load = SIZE_MAX;
    FOR_EACH (load, holder->loads) {
        const Place *place = flow_place(finder->flow, load->pointer);
        if (place->order < holder->first_load) holder->first_load = place->order;
        if (!holder->above_loads) holder->above_loads = place->block;
        for (; !block_dominates(holder->above_loads, place->block); finder->steps--)
            holder->above_loads = holder->above_loads->dominator;
    }
}

static void add_local(Finder *finder, Value local) {
    Holder *holder = NEW(finder->scratch, Holder);
    holder->local = local;
    if (finder->steps < 0 || !note_uses(finder, holder)) return;
    locate_loads(finder, holder);
    FOR_EACH (load, holder->loads)
        map_put(finder->scratch, &finder->slots.loads, load->pointer,
                slot_for(finder, holder, load->pointer, load->offset));
    FOR_EACH (slot, holder->slots)
        if (place_phis(finder, holder, *slot))
            (*slot)->contents = graph_node_like(finder->graph, NODE_OPAQUE, (*slot)->sample);
    FOR_EACH (write, holder->writes) map_put(finder->scratch, &finder->slots.writes, write->at, write);
}

Slots slots_find(Graph *graph, Arena *scratch) {
    const Flow *flow = &graph->procedure->flow;
    Finder finder = {graph, scratch, flow, .slots.merged = NEW_ARRAY(scratch, SlotList, flow->blocks.count),
                     .steps = STEPS_PER_INSTRUCTION * (long)flow->instruction_count};
    FOR_EACH (local, graph->procedure->locals.all)
        if (LLVMIsAAllocaInst((*local)->definition) && is_pointer((*local)->definition) && !(*local)->dynamic)
            add_local(&finder, (*local)->definition);
    return finder.slots;
}

/* ---- Reads and writes ---- */

Node *slots_read(const Slots *slots, Value load) {
    const Slot *slot = map_get(&slots->loads, load);
    return slot && slot->contents ? graph_bound_to(slot->contents) : NULL;
}

/* A write at a varying offset misses the slot if its last byte is before the slot or its first is after. */
static Node *after_varying_write(Graph *graph, const Write *write, const Slot *slot) {
    Node *offset = graph_operation(graph, OP_SUB, 64, graph_use(graph, write->address.pointer),
                                   graph_use(graph, write->holder->local));
    Node *last_byte_into_slot =
        graph_operation(graph, OP_ADD, 64, offset, graph_number(graph, 64, write->size - 1 - slot->offset));
    Node *before = graph_current(graph, graph_bound_to(slot->contents));
    Node *after = graph_node_like(graph, NODE_SURVIVOR, slot->sample);
    graph_add_input(graph, after, before, NULL);
    graph_add_input(graph, after, last_byte_into_slot, NULL);
    after->number = write->size - 1 + slot->size;
    return after;
}

/* What a write that covers the slot puts there, or null if that is not known. */
static Node *written_value(Graph *graph, const Write *write, const Slot *slot) {
    unsigned width = width_of(slot->sample);
    int64_t byte = 0;
    if (opcode_of(write->at) == LLVMStore)
        return width_of(operand(write->at, 0)) == width ? graph_origin(graph, operand(write->at, 0)) : NULL;
    if (LLVMIsAMemSetInst(write->at))
        return constant_integer(operand(write->at, 1), &byte)
                   ? graph_number(graph, width, UINT64_MAX / UINT8_MAX * (uint8_t)byte)
                   : NULL;
    if (!is_pointer(operand(write->at, 1))) return NULL;
    Node *source = graph_operation(graph, OP_ADD, 64, graph_use(graph, operand(write->at, 1)),
                                   graph_number(graph, 64, slot->offset - write->address.offset));
    Node *copy = graph_node_like(graph, NODE_LOAD, slot->sample);
    graph_add_input(graph, copy, source, NULL);
    return copy;
}

static Node *after_write(Graph *graph, const Write *write, const Slot *slot) {
    int64_t offset = write->address.offset;
    if (write->size == VARIES) return NULL;
    if (offset == VARIES) return after_varying_write(graph, write, slot);
    bool covers = offset <= slot->offset && slot->offset + slot->size <= offset + write->size;
    return covers ? written_value(graph, write, slot) : NULL;
}

void slots_write(Graph *graph, const Slots *slots, Value instruction) {
    const Write *write = map_get(&slots->writes, instruction);
    if (!write) return;
    FOR_EACH (each, write->holder->slots) {
        const Slot *slot = *each;
        if (!slot->contents || !may_overlap(write, slot)) continue;
        graph_bind(graph, slot->contents,
                   after_write(graph, write, slot) ?: graph_node_like(graph, NODE_OPAQUE, slot->sample));
    }
}
