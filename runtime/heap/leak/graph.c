/* runtime/heap/leak/graph.c: floods the heap from the roots, and then from each block that stayed dry. */
#include "runtime/heap/leak/graph.h"

#include "runtime/base/system.h"
#include "runtime/heap/leak/sort.h"
#include "runtime/heap/marks.h"
#include "runtime/heap/slab.h"
#include "runtime/stray/stray.h"

#include <fcntl.h>

#define MAX_STRAY_ROUNDS 8 /* a longer chain of strays is taken on trust */

typedef struct {
    const Run *run;
    size_t index;
} Block;

static struct {
    Scan *scan;
    const Run **runs; /* by address */
    size_t run_count;
    uint8_t *fates; /* one for each granule */
    Block *pending; /* whose contents are yet to be scanned */
    size_t pending_count;
    size_t bytes;     /* of the one mapping that holds all these */
    Fate flood;       /* what the blocks that are found become */
    uintptr_t source; /* the lost block that the flood started from */
    bool trusts_strays, kept_any;
} graph;

static uint8_t *fate_of(uintptr_t base) {
    return &graph.fates[(base - MSAFE_HEAP_BASE) / MSAFE_GRANULE];
}

static const Run *last_run_from(uintptr_t address) {
    size_t low = 0;
    for (size_t high = graph.run_count; low < high;) {
        size_t middle = (low + high) / 2;
        if (graph.runs[middle]->base <= address)
            low = middle + 1;
        else
            high = middle;
    }
    return low ? graph.runs[low - 1] : NULL;
}

static void flood_block(uintptr_t address) {
    const Run *run = last_run_from(address);
    if (!run || address >= run_slot(run, run->slots)) return;
    size_t index = run_index(run, address);
    uintptr_t base = run_slot(run, index);
    uint8_t *fate = fate_of(base);
    if (run->states[index] != SLOT_LIVE || base == graph.source || *fate == FATE_REACHED ||
        *fate == graph.flood)
        return;
    /* All that another lost block leads to is indirectly lost already. */
    if (*fate == FATE_UNSEEN || graph.flood == FATE_REACHED)
        graph.pending[graph.pending_count++] = (Block){run, index};
    *fate = graph.flood;
}

static void flood_finds(const size_t *offsets, size_t count) {
    marks_add(offsets, count);
    for (size_t i = 0; i < count; i++) flood_block(MSAFE_HEAP_BASE + offsets[i]);
}

static void scan_block(Block block) {
    uintptr_t base = run_slot(block.run, block.index);
    size_t size = run_is_large(block.run) ? block.run->large.history.size : block.run->slot_size;
    scan_part(base, base + size, graph.scan);
}

static void drain(void) {
    for (scan_flush(graph.scan); graph.pending_count; scan_flush(graph.scan))
        scan_block(graph.pending[--graph.pending_count]);
}

static bool lies_lower(const void *run, const void *other) {
    return (*(const Run *const *)run)->base < (*(const Run *const *)other)->base;
}

/* Never descriptor 0, which the program may have closed. */
static long open_page_map(void) {
    long file = SYSTEM_CALL(SYS_open, "/proc/thread-self/pagemap", O_RDONLY | O_CLOEXEC);
    if (file != 0) return file;
    long moved = SYSTEM_CALL(SYS_fcntl, file, F_DUPFD_CLOEXEC, 1);
    SYSTEM_CALL(SYS_close, file);
    return moved;
}

Scan *graph_open(void) {
    size_t runs = 0;
    size_t slots = 0;
    for (const Run *run = runs_newest(); run; run = run->next) runs++, slots += run->slots;
    graph.bytes = sizeof(Scan) + runs * sizeof(Run *) + slots * sizeof(Block) + area_used() / MSAFE_GRANULE;
    graph.scan = area_map_table(graph.bytes);
    graph.runs = (const Run **)(graph.scan + 1);
    graph.pending = (Block *)(graph.runs + runs);
    graph.fates = (uint8_t *)(graph.pending + slots);
    graph.run_count = 0;
    for (const Run *run = runs_newest(); run; run = run->next) graph.runs[graph.run_count++] = run;
    sort((void *)graph.runs, runs, sizeof(Run *), lies_lower);

    marks_reset();
    graph.flood = FATE_REACHED;
    graph.scan->found = flood_finds;
    graph.scan->page_map = open_page_map();
    return graph.scan;
}

void graph_close(void) {
    SYSTEM_CALL(SYS_close, graph.scan->page_map);
    system_unmap(graph.scan, graph.bytes);
}

static Node describe(const Run *run, size_t index) {
    uintptr_t base = run_slot(run, index);
    BlockHistory history = run_is_large(run) ? run->large.history : slab_history(run, index);
    return (Node){base, history.size, history.allocated, *fate_of(base)};
}

void graph_visit(void (*visit)(const Node *node)) {
    for (size_t i = 0; i < graph.run_count; i++) {
        const Run *run = graph.runs[i];
        for (size_t index = 0; index < run->slots; index++) {
            if (run->states[index] != SLOT_LIVE || *fate_of(run_slot(run, index)) == FATE_REACHED) continue;
            Node node = describe(run, index);
            visit(&node);
        }
    }
}

void graph_keep(const Node *node) {
    flood_block(node->base);
    drain();
}

/* A distance beyond which no stray of the block has gone, downwards or upwards; zero if none has gone. */
static size_t stray_distance(Extent block, bool below) {
    size_t distance = 0;
    for (; distance < AREA_BYTES; distance = distance ? 2 * distance : MSAFE_GRANULE) {
        uintptr_t address = below ? block.base - distance - 1 : block.base + block.size + distance + 1;
        if (!stray_may_reach(block, address, address)) break;
    }
    return distance;
}

/* Any word that was found where the block's strays have been may be one of them. The scan does not see
 * those that have left the heap. */
static void keep_for_strays(const Node *node) {
    Extent block = {EXTENT_LIVE, node->base, node->size};
    size_t below = stray_distance(block, true);
    size_t above = stray_distance(block, false);
    if (!below && !above) return;
    size_t offset = node->base - MSAFE_HEAP_BASE;
    if (graph.trusts_strays || below > offset || offset + node->size + above >= area_used() ||
        marks_any(node->base - below, below + node->size + above + 1)) {
        graph_keep(node);
        graph.kept_any = true;
    }
}

void graph_spread(void) {
    drain();
    graph.kept_any = true;
    for (unsigned round = 0; graph.kept_any; round++) {
        graph.kept_any = false;
        graph.trusts_strays = round == MAX_STRAY_ROUNDS;
        graph_visit(keep_for_strays);
    }
}

/* A block counts as lost directly until the flood from a later one arrives. */
static void flood_from_lost(const Node *node) {
    if (node->fate != FATE_UNSEEN) return;
    graph.flood = FATE_LOST;
    flood_block(node->base);
    graph.flood = FATE_LOST_INDIRECTLY;
    graph.source = node->base;
    drain();
}

void graph_classify(void) {
    graph_visit(flood_from_lost);
    graph.flood = FATE_REACHED;
    graph.source = 0;
}
