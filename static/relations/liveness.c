/* static/relations/liveness.c: walks back from each use of a register to its definition. */
#include "static/relations/liveness.h"

#include "static/bridge.h"

unsigned parts_of_type(LLVMTypeRef type) {
    switch (LLVMGetTypeKind(type)) {
    case LLVMPointerTypeKind: return LLVMGetPointerAddressSpace(type) == 0;
    case LLVMIntegerTypeKind: return LLVMGetIntTypeWidth(type) <= 64;
    case LLVMStructTypeKind:
        if (LLVMCountStructElementTypes(type) != MOST_PARTS) return 0;
        for (unsigned i = 0; i < MOST_PARTS; i++)
            if (parts_of_type(LLVMStructGetTypeAtIndex(type, i)) != 1) return 0;
        return MOST_PARTS;
    default: return 0;
    }
}

static bool ends_with(const ValueList *values, Value value) {
    return values->count && values->items[values->count - 1] == value;
}

static void mark_live(Routine *routine, Value value, const Block *home, Block *used_in) {
    static BlockList pending;
    PUSH(pending, used_in);
    while (pending.count) {
        const Block *block = pending.items[--pending.count];
        if (!block || block == home || ends_with(&routine->live[block->index], value)) continue;
        PUSH(routine->live[block->index], value);
        FOR_EACH (before, block->predecessors) PUSH(pending, *before);
    }
}

/* A lifetime marker finds its variable by the site. */
static bool reads_operands(Value user) {
    return !calls(user, "llvm.lifetime.") || !LLVMIsAAllocaInst(bridge_marked_pointer(user));
}

static void follow_uses(Routine *routine, Value value, const Block *home) {
    const Flow *flow = &routine->procedure->flow;
    if (!parts_of_type(LLVMTypeOf(value))) return;
    if (home && LLVMIsAPHINode(value)) PUSH(routine->live[home->index], value);
    FOR_USES (use, value) {
        Value user = LLVMGetUser(use);
        const Place *place = flow_place(flow, user);
        if (!place || !reads_operands(user)) continue;
        if (!LLVMIsAPHINode(user)) mark_live(routine, value, home, place->block);
        for (unsigned i = 0; LLVMIsAPHINode(user) && i < operand_count(user); i++)
            if (operand(user, i) == value)
                mark_live(routine, value, home, flow_block(flow, LLVMGetIncomingBlock(user, i)));
    }
}

const ValueList *live_on_entry(Routine *routine, const Block *block) {
    const Flow *flow = &routine->procedure->flow;
    if (!routine->live) {
        routine->live = effort_allocate(flow->blocks.count * sizeof(ValueList));
        for (unsigned i = 0; i < LLVMCountParams(flow->function); i++)
            follow_uses(routine, LLVMGetParam(flow->function, i), NULL);
        FOR_EACH (home, flow->blocks)
            FOR_INSTRUCTIONS (at, home->ref) follow_uses(routine, at, home);
    }
    return &routine->live[block->index];
}

static bool is_read_after(Routine *routine, Value value, const Place *place) {
    FOR_EACH (next, place->block->successors) {
        const ValueList *live = live_on_entry(routine, *next);
        effort_scan(live->count);
        FOR_EACH (other, *live)
            if (*other == value) return true;
    }
    FOR_USES (use, value) {
        Value user = LLVMGetUser(use);
        const Place *later = flow_place(&routine->procedure->flow, user);
        if (later && later->block == place->block && later->order > place->order && reads_operands(user))
            return true;
        for (unsigned i = 0; LLVMIsAPHINode(user) && i < operand_count(user); i++)
            if (operand(user, i) == value && LLVMGetIncomingBlock(user, i) == place->block->ref) return true;
    }
    return false;
}

const ValueList *live_after(Routine *routine, Value instruction) {
    ValueList *live = map_get(&routine->live_after, instruction);
    if (live) return live;
    live = effort_allocate(sizeof *live);
    map_put(effort_arena(sizeof *live), &routine->live_after, instruction, live);
    const Place *place = flow_place(&routine->procedure->flow, instruction);
    const ValueList *on_entry = live_on_entry(routine, place->block);
    FOR_EACH (value, *on_entry)
        if (is_read_after(routine, *value, place)) PUSH(*live, *value);
    for (Value at = instruction; at && !LLVMIsAPHINode(at); at = LLVMGetPreviousInstruction(at))
        if (parts_of_type(LLVMTypeOf(at)) && is_read_after(routine, at, place)) PUSH(*live, at);
    return live;
}

void world_keep_registers(World *world, const ValueList *registers) {
    World before = *world;
    world->registers = NULL;
    FOR_EACH (value, *registers)
        for (unsigned part = parts_of_type(LLVMTypeOf(*value)); part-- > 0;) {
            const Binding *binding = world_binding(&before, *value, part);
            if (binding) world_bind(world, *value, part, binding->datum);
        }
}
