/* instrument/objects/frame_region.c: puts off entering a frame until a path needs it. Lifetime markers are no
 * uses: until a local's address is taken, nothing can tell whether it is alive. */
#include "instrument/objects/frame_region.h"

#include "static/callers.h"

/* A late entry costs a test at each exit, so it has to spare a good share of the calls. */
#define MOST_FREQUENT_START 0.5

/* From the blocks that the checks have added to those that they will branch from. */
static Map find_detour_origins(const Emitter *emitter, Arena *arena) {
    Map origins = {0};
    FOR_EACH (detour, emitter->detours) {
        map_put(arena, &origins, detour->if_true, LLVMGetInstructionParent(detour->marker));
        map_put(arena, &origins, detour->exit, LLVMGetInstructionParent(detour->marker));
    }
    return origins;
}

/* `common` may be null. A block that the flow does not know could be anywhere. */
static const Block *join(const Flow *flow, const Map *origins, const Block *common, LLVMBasicBlockRef ref) {
    const Block *block = flow_block(flow, map_get(origins, ref) ? map_get(origins, ref) : ref);
    if (!block) return flow->blocks.items;
    if (!common) return block;
    while (!block_dominates(common, block)) common = common->dominator;
    return common;
}

/* Null if there are none. */
static const Block *dominator_of_uses(const Emitter *emitter, Procedure *procedure) {
    const Flow *flow = &procedure->flow;
    Map origins = find_detour_origins(emitter, &procedure->arena);
    const Block *common = NULL;
    FOR_EACH (local, procedure->locals.all) {
        if (!has_frame_slot(*local)) continue;
        FOR_USES (use, (*local)->definition) {
            Value user = LLVMGetUser(use);
            if (calls(user, "llvm.lifetime.")) continue;
            common = join(flow, &origins, common, LLVMGetInstructionParent(user));
            for (unsigned i = 0; LLVMIsAPHINode(user) && i < LLVMCountIncoming(user); i++)
                common = join(flow, &origins, common, LLVMGetIncomingBlock(user, i));
        }
    }
    return common;
}

static bool can_start(const Procedure *procedure, const Block *block) {
    if (block->loop) return false;
    FOR_INSTRUCTIONS (instruction, block->ref)
        if (LLVMIsALandingPadInst(instruction)) return false;
    FOR_EACH (local, procedure->locals.all)
        if (has_frame_slot(*local) && local_scope_at_start(&procedure->locals, *local, block) == SCOPE_UNSURE)
            return false;
    return true;
}

static bool *find_followers(Procedure *procedure, const Block *start) {
    bool *follows = NEW_ARRAY(&procedure->arena, bool, procedure->flow.blocks.count);
    LIST(const Block *) pending = {0};
    APPEND(&procedure->arena, pending, start);
    while (pending.count) {
        const Block *block = pending.items[--pending.count];
        FOR_EACH (successor, block->successors) {
            if (follows[(*successor)->index]) continue;
            follows[(*successor)->index] = true;
            APPEND(&procedure->arena, pending, *successor);
        }
    }
    return follows;
}

FrameRegion frame_region_find(const Emitter *emitter, Procedure *procedure) {
    FrameRegion whole = {procedure->flow.blocks.items, NULL};
    if (!is_optimized(procedure->flow.function)) return whole;
    const Block *start = dominator_of_uses(emitter, procedure);
    while (start && start->dominator && !can_start(procedure, start)) start = start->dominator;
    if (!start || start->frequency > MOST_FREQUENT_START * whole.start->frequency || may_resume(procedure))
        return whole;
    bool *follows = find_followers(procedure, start);
    return follows[start->index] ? whole : (FrameRegion){start, follows}; /* a cycle need not be a loop */
}

Entered frame_region_at(const FrameRegion *region, const Flow *flow, Value instruction) {
    const Place *place = flow_place(flow, instruction);
    if (!region->follows) return ENTERED_ALWAYS;
    if (!place) return ENTERED_PERHAPS;
    if (block_dominates(region->start, place->block)) return ENTERED_ALWAYS;
    return region->follows[place->block->index] ? ENTERED_PERHAPS : ENTERED_NEVER;
}
