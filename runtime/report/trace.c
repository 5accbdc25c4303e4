/* runtime/report/trace.c: the depot of allocation stacks. A stack that was seen before costs one walk and one
 * probe: its hash stands for it, and no frames are copied or compared. Entries are never removed.
 * Memory is bounded by keeping fewer frames as the depot fills, which also makes fewer stacks distinct. */
#include "runtime/report/trace.h"

#include "runtime/report/hash.h"
#include "runtime/shadow.h"
#include "runtime/system.h"
#include "runtime/thread.h"

#include <stdatomic.h>

/* A TraceId is a thread number above a stack's index, so that new threads add nothing to the depot.
 * A slot is a hash whose low bits are replaced by the index. */
enum {
    MAX_DEPTH = 16,
    INDEX_BITS = TRACE_STACK_BITS,
    INDEX_MASK = (1 << INDEX_BITS) - 1,
    SLOT_COUNT = 1 << INDEX_BITS,
    MAX_STACKS = SLOT_COUNT / 8 * 5,
    LATE_THREAD = (UINT32_MAX >> INDEX_BITS) - 1, /* stands for this number and all higher ones */
};

typedef struct {
    _Atomic uint64_t slots[SLOT_COUNT];
    uintptr_t stacks[MAX_STACKS][MAX_DEPTH]; /* padded with zeros; index 0 is not used */
} Depot;

static Depot *depot;
static atomic_uint last_index;
static atomic_uint depth_limit = MAX_DEPTH;

void trace_start(void) {
    depot = system_map(sizeof *depot);
}

static unsigned depth_after(unsigned index) {
    if (index < MAX_STACKS / 5 * 2) return MAX_DEPTH;
    if (index < MAX_STACKS / 5 * 3) return 6;
    return index < MAX_STACKS / 5 * 4 ? 3 : 1;
}

/* Frame pointers strictly between `low` and `high` can be followed. */
typedef struct {
    Caller caller;
    uintptr_t low, high;
    unsigned depth;
} Walk;

/* The end of a stack that the program made itself, or failing that of the page that is sure to be mapped. */
__attribute__((noinline)) static uintptr_t other_stack_end(uintptr_t here) {
    Extent extent = shadow_extent(here);
    return extent.state == EXTENT_LIVE ? extent.base + extent.size : align_up(here + 1, PAGE_BYTES);
}

/* gcc would combine the tests into one branch, at nearly twice the instructions for each frame. */
#define KEEP_BRANCHES_APART() __asm__ volatile("")

/* Returns the stack's hash, and stores its return addresses if `pcs` is not null. Plain code may keep
 * anything in the frame register, so each frame must lie above the last. */
__attribute__((always_inline)) static inline uint64_t walk_frames(Walk walk, uintptr_t *pcs) {
    uint64_t hash = 0;
    uintptr_t pc = walk.caller.pc, frame = walk.caller.frame;
    for (;;) {
        hash = hash_add(hash, pc);
        if (pcs) *pcs++ = pc;
        if (!--walk.depth) return hash;
        KEEP_BRANCHES_APART();
        if (frame <= walk.low) return hash;
        KEEP_BRANCHES_APART();
        if (frame >= walk.high) return hash;
        walk.low = frame;
        pc = ((const uintptr_t *)frame)[1];
        frame = ((const uintptr_t *)frame)[0];
    }
}

/* Returns the new stack's index, or 0 if the depot is full. */
__attribute__((noinline)) static unsigned store_stack(Walk walk) {
    unsigned index = atomic_load(&last_index);
    do {
        if (index + 1 == MAX_STACKS) return 0;
    } while (!atomic_compare_exchange_weak(&last_index, &index, index + 1));
    walk_frames(walk, depot->stacks[++index]);
    if (depth_after(index) < walk.depth) atomic_store(&depth_limit, depth_after(index));
    return index;
}

static unsigned intern_stack(Walk walk) {
    uint64_t hash = walk_frames(walk, NULL), tag = hash << INDEX_BITS;
    unsigned stored = 0;
    for (size_t at = hash >> (64 - INDEX_BITS);; at = (at + 1) & INDEX_MASK) {
        uint64_t slot = atomic_load_explicit(&depot->slots[at], memory_order_acquire);
        if (__builtin_expect(!slot, 0)) {
            if (!stored) stored = store_stack(walk);
            if (!stored || atomic_compare_exchange_strong(&depot->slots[at], &slot, tag | stored))
                return stored;
        }
        if (__builtin_expect((slot ^ tag) <= INDEX_MASK, 1)) return (unsigned)(slot ^ tag);
    }
}

TraceId trace_record(Caller caller) {
    const Thread *thread = current_thread();
    if (!depot) return NO_TRACE;
    uintptr_t here = (uintptr_t)__builtin_frame_address(0);
    bool on_own_stack = thread && here >= thread->stack_low && here < thread->stack_high;
    uintptr_t end = on_own_stack ? thread->stack_high : other_stack_end(here);
    unsigned depth = atomic_load_explicit(&depth_limit, memory_order_relaxed);
    unsigned index = intern_stack((Walk){caller, here, end - 2 * sizeof(uintptr_t) + 1, depth});
    unsigned number = thread && thread->number < LATE_THREAD ? thread->number : LATE_THREAD;
    return index ? number << INDEX_BITS | index : NO_TRACE;
}

Trace trace_find(TraceId id) {
    unsigned index = trace_stack(id), number = id >> INDEX_BITS;
    Trace trace = {.thread = number >= LATE_THREAD ? UNKNOWN_THREAD : number};
    if (!index || index > atomic_load(&last_index)) return trace;
    trace.pcs = depot->stacks[index];
    while (trace.depth < MAX_DEPTH && trace.pcs[trace.depth]) trace.depth++;
    return trace;
}
