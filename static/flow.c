/* static/flow.c: links the bridge's facts about blocks into a graph. */
#include "static/flow.h"

#include "static/bridge.h"

static void add_block(Arena *arena, Flow *flow, const BlockFacts *facts) {
    Block *block = &flow->blocks.items[flow->blocks.count];
    *block = (Block){.ref = facts->block,
                     .index = flow->blocks.count++,
                     .dominator = facts->dominator ? flow_block(flow, facts->dominator) : NULL,
                     .tree_enter = facts->tree_enter,
                     .tree_exit = facts->tree_exit,
                     .frequency = facts->frequency};
    map_put(arena, &flow->places, block->ref, block);

    if (facts->loop == facts->block) {
        block->loop = NEW(arena, Loop);
        *block->loop = (Loop){.index = flow->loops.count,
                              .parent = facts->outer_loop ? flow_block(flow, facts->outer_loop)->loop : NULL,
                              .header = block};
        APPEND(arena, flow->loops, block->loop);
    } else if (facts->loop) {
        block->loop = flow_block(flow, facts->loop)->loop;
    }
    for (Loop *loop = block->loop; loop; loop = loop->parent) APPEND(arena, loop->blocks, block);

    FOR_INSTRUCTIONS (instruction, block->ref) {
        Place *place = NEW(arena, Place);
        *place = (Place){block, flow->instruction_count++};
        map_put(arena, &flow->places, instruction, place);
    }
}

static void add_edges(Arena *arena, const Flow *flow, Block *block) {
    Value terminator = LLVMGetBasicBlockTerminator(block->ref);
    for (unsigned i = 0; i < LLVMGetNumSuccessors(terminator); i++) {
        Block *successor = flow_block(flow, LLVMGetSuccessor(terminator, i));
        APPEND(arena, block->successors, successor);
        APPEND(arena, successor->predecessors, block);
    }
}

static void find_preheader_and_latch(Loop *loop) {
    size_t entries = 0;
    size_t back_edges = 0;
    FOR_EACH (predecessor, loop->header->predecessors) {
        if (loop_contains(loop, *predecessor))
            loop->latch = back_edges++ ? NULL : *predecessor;
        else
            loop->preheader = entries++ ? NULL : *predecessor;
    }
    if (loop->preheader && (loop->preheader->successors.count != 1 ||
                            opcode_of(LLVMGetBasicBlockTerminator(loop->preheader->ref)) != LLVMBr))
        loop->preheader = NULL;
}

Flow flow_read(Arena *arena, Value function) {
    BlockFacts *facts = NEW_ARRAY(arena, BlockFacts, LLVMCountBasicBlocks(function));
    size_t count = bridge_block_facts(function, facts);
    Flow flow = {.function = function, .blocks = {NEW_ARRAY(arena, Block, count), 0, count}};
    for (size_t i = 0; i < count; i++) add_block(arena, &flow, &facts[i]);
    FOR_EACH (block, flow.blocks) add_edges(arena, &flow, block);
    FOR_EACH (loop, flow.loops) find_preheader_and_latch(*loop);
    return flow;
}

bool loop_contains(const Loop *loop, const Block *block) {
    const Loop *around = block->loop;
    while (around && around->index > loop->index) around = around->parent;
    return around == loop;
}

bool loop_invariant(const Flow *flow, const Loop *loop, Value value) {
    const Place *place = flow_place(flow, value);
    return !place || !loop_contains(loop, place->block);
}
