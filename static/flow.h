/* static/flow.h: a function's control flow: its reachable blocks, their dominators and their loops.
 * It describes the function as it was when read; instructions added since have no place in it. */
#ifndef MSAFE_FLOW_H
#define MSAFE_FLOW_H

#include "static/ir.h"

typedef struct Block Block;
typedef struct Loop Loop;
typedef LIST(Block *) BlockList;

struct Block {
    LLVMBasicBlockRef ref;
    size_t index;                       /* in reverse postorder */
    Block *dominator;                   /* the immediate one; null for the entry */
    Loop *loop;                         /* the innermost natural loop; cycles with two entries make none */
    BlockList predecessors, successors; /* one for each edge */
    unsigned tree_enter, tree_exit;
    double frequency; /* estimated executions for each call; a guide to cost, never to safety */
};

struct Loop {
    size_t index; /* an outer loop comes before those inside it */
    Loop *parent;
    Block *header;
    Block *preheader; /* the one way in, which leads nowhere else; may be null */
    Block *latch;     /* the one block that jumps back; may be null */
    BlockList blocks; /* in reverse postorder, those of inner loops too */
};

typedef struct {
    Block *block;
    size_t order; /* counts instructions through the blocks in reverse postorder, from 0 */
} Place;

typedef struct {
    Value function;
    LIST(Block) blocks;
    LIST(Loop *) loops;
    size_t instruction_count;
    Map places; /* from instructions to their Place, and from basic blocks to their Block */
} Flow;

Flow flow_read(Arena *arena, Value function);

/* Null if the block cannot be reached. */
static inline Block *flow_block(const Flow *flow, LLVMBasicBlockRef block) {
    return map_get(&flow->places, block);
}

/* Null for a value that is no reachable instruction. */
static inline const Place *flow_place(const Flow *flow, Value value) {
    return map_get(&flow->places, value);
}

/* A block dominates itself. */
static inline bool block_dominates(const Block *first, const Block *second) {
    return first->tree_enter <= second->tree_enter && second->tree_exit <= first->tree_exit;
}

static inline bool place_dominates(const Place *first, const Place *second) {
    return first->block == second->block ? first->order <= second->order
                                         : block_dominates(first->block, second->block);
}

bool loop_contains(const Loop *loop, const Block *block);

/* Whether `value` is defined outside the loop. */
bool loop_invariant(const Flow *flow, const Loop *loop, Value value);

#endif
