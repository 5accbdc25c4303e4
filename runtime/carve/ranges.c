/* runtime/carve/ranges.c: splits and joins treaps. Nodes are recycled and never unmapped, so a reader that
 * meets a change reads nonsense safely, and sees by the version that it has to start again. */
#include "runtime/carve/ranges.h"

#include "runtime/base/hash.h"
#include "runtime/base/system.h"
#include "runtime/shadow/spare.h"
#include "runtime/stray/notes.h"
#include "runtime/thread.h"

typedef struct RangeNode {
    struct RangeNode *lower, *higher;
    Region region;
} Node;

static Node *spares;
static THREAD_LOCAL bool is_changing;

Neighbours ranges_around(const RangeSet *set, uintptr_t address) {
    const Region none = {.host = 0};
    for (int tries = 0; tries < PATIENCE && !is_changing; tries++) {
        unsigned version = __atomic_load_n(&set->version, __ATOMIC_ACQUIRE);
        const Node *before = NULL;
        const Node *after = NULL;
        for (const Node *node = set->root;
             node && version % 2 == 0 && version == __atomic_load_n(&set->version, __ATOMIC_ACQUIRE);) {
            bool is_before = node->region.left.begin <= address;
            *(is_before ? &before : &after) = node;
            node = is_before ? node->higher : node->lower;
        }
        Neighbours found = {before ? before->region : none, after ? after->region : none};
        __atomic_thread_fence(__ATOMIC_ACQUIRE);
        if (version % 2 == 0 && version == __atomic_load_n(&set->version, __ATOMIC_ACQUIRE)) return found;
        SYSTEM_CALL(SYS_sched_yield);
    }
    return (Neighbours){none, none};
}

static Node *create_node(Region region) {
    if (!spares) {
        spares = spare_allocate(PAGE_BYTES);
        if (!spares) return NULL;
        for (size_t i = 1; i < PAGE_BYTES / sizeof(Node); i++) spares[i - 1].higher = &spares[i];
    }
    Node *node = spares;
    spares = node->higher;
    *node = (Node){.region = region};
    return node;
}

static void release_tree(Node *node) {
    if (!node) return;
    release_tree(node->lower);
    release_tree(node->higher);
    node->higher = spares;
    spares = node;
}

static uint64_t priority(const Node *node) {
    return hash_add(hash_add(0, (uintptr_t)node), 0);
}

/* All of `lower` comes before all of `higher`. */
static Node *join(Node *lower, Node *higher) {
    if (!lower || !higher) return lower ? lower : higher;
    if (priority(lower) > priority(higher)) {
        lower->higher = join(lower->higher, higher);
        return lower;
    }
    higher->lower = join(lower, higher->lower);
    return higher;
}

/* Into the regions that begin before `address` and the others. */
static void split(Node *node, uintptr_t address, Node **lower, Node **higher) {
    while (node) {
        if (node->region.left.begin < address) {
            *lower = node;
            lower = &node->higher;
            node = node->higher;
        } else {
            *higher = node;
            higher = &node->lower;
            node = node->lower;
        }
    }
    *lower = *higher = NULL;
}

/* The same, and a region that holds the address is cut in two. */
static void cut(Node *node, uintptr_t address, Node **lower, Node **higher) {
    split(node, address, lower, higher);
    Node *last = *lower;
    while (last && last->higher) last = last->higher;
    if (!last || last->region.left.end <= address) return;
    Region rest = last->region;
    last->region.left.end = rest.left.begin = address;
    *higher = join(create_node(rest), *higher);
}

static bool replace(RangeSet *set, Range range, Node *replacement) {
    Node *lower, *rest, *inside, *higher;
    is_changing = true;
    __atomic_add_fetch(&set->version, 1, __ATOMIC_SEQ_CST);
    cut(set->root, range.begin, &lower, &rest);
    cut(rest, range.end, &inside, &higher);
    release_tree(inside);
    set->root = join(join(lower, replacement), higher);
    __atomic_add_fetch(&set->version, 1, __ATOMIC_SEQ_CST);
    is_changing = false;
    return inside;
}

bool ranges_erase(RangeSet *set, Range range) {
    return range.begin < range.end && ranges_around(set, range.end - 1).before.left.end > range.begin &&
           replace(set, range, NULL);
}

void ranges_add(RangeSet *set, Region region) {
    replace(set, region.left, create_node(region));
}
