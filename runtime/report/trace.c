/* runtime/report/trace.c: the depot of allocation stacks. A stack that was seen before costs one walk and one
 * probe: its hash stands for it, and no frames are copied or compared. Entries are never removed.
 * Memory is bounded by keeping fewer frames as the depot fills, which also makes fewer stacks distinct. */
#include "runtime/report/trace.h"

#include "runtime/base/hash.h"
#include "runtime/base/system.h"
#include "runtime/shadow/shadow.h"
#include "runtime/thread.h"

#include <stdatomic.h>

/* A TraceId is a thread number above a stack's index, so that new threads add nothing to the depot.
 * A slot is a hash whose low bits are replaced by the index. */
enum {
    MAX_DEPTH = 16,
    BRIEF_DEPTH = MAX_DEPTH / 2,
    INDEX_BITS = TRACE_STACK_BITS,
    INDEX_MASK = (1 << INDEX_BITS) - 1,
    SLOT_COUNT = 1 << INDEX_BITS,
    FRONT_BITS = 13,
    MAX_STACKS = SLOT_COUNT / 8 * 5,
    LATE_THREAD = (UINT32_MAX >> INDEX_BITS) - 1, /* stands for this number and all higher ones */
};

/* A stack takes its front slot if that is free. Most programs' stacks then lie on a few cached pages. */
typedef struct {
    _Atomic uint64_t front[1 << FRONT_BITS];
    _Atomic uint64_t slots[SLOT_COUNT];
    uintptr_t stacks[MAX_STACKS][MAX_DEPTH]; /* padded with zeros; index 0 is not used */
} Depot;

static Depot *depot;
static atomic_uint last_index;
static atomic_uint depth_limit; /* zero until there is a depot */

void trace_start(void) {
    depot = system_map(sizeof *depot);
    atomic_store(&depth_limit, MAX_DEPTH);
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
#pragma GCC unroll 16
    for (unsigned depth = 1; depth <= MAX_DEPTH; depth++) {
        hash = hash_add_quickly(hash, pc);
        if (pcs) *pcs++ = pc;
        if (depth == walk.depth) return hash;
        KEEP_BRANCHES_APART();
        if (frame <= walk.low) return hash;
        KEEP_BRANCHES_APART();
        if (frame >= walk.high) return hash;
        walk.low = frame;
        pc = ((const uintptr_t *)frame)[1];
        frame = ((const uintptr_t *)frame)[0];
    }
    return hash;
}

/* Returns the new stack's index, or 0 if the depot is full. */
__attribute__((noinline)) static unsigned store_stack(Walk walk) {
    unsigned index = atomic_load(&last_index);
    do {
        if (index + 1 == MAX_STACKS) return 0;
    } while (!atomic_compare_exchange_weak(&last_index, &index, index + 1));
    walk_frames(walk, depot->stacks[++index]);
    if (depth_after(index) < atomic_load(&depth_limit)) atomic_store(&depth_limit, depth_after(index));
    return index;
}

static inline size_t first_slot(uint64_t hash) {
    return hash >> (64 - INDEX_BITS);
}

static inline _Atomic uint64_t *front_slot(uint64_t hash) {
    return &depot->front[hash >> (64 - FRONT_BITS)];
}

/* Returns the index of the stack with this hash, or 0. */
static inline unsigned find_stack(uint64_t hash) {
    uint64_t slot = atomic_load_explicit(front_slot(hash), memory_order_acquire);
    for (size_t at = first_slot(hash);; at = (at + 1) & INDEX_MASK) {
        uint64_t index = slot ^ hash << INDEX_BITS;
        if (__builtin_expect(index <= INDEX_MASK, 1)) return (unsigned)index;
        if (!slot) return 0;
        slot = atomic_load_explicit(&depot->slots[at], memory_order_acquire);
    }
}

static bool take_slot(_Atomic uint64_t *slot, uint64_t value) {
    uint64_t empty = 0;
    return atomic_compare_exchange_strong(slot, &empty, value);
}

/* Threads that meet a new stack at once may each store it, and all answer with the copy that is found. */
static unsigned intern_stack(Walk walk) {
    uint64_t hash = walk_frames(walk, NULL);
    unsigned index = find_stack(hash);
    if (index) return index;
    index = store_stack(walk);
    if (!index) return 0;
    _Atomic uint64_t *slot = front_slot(hash);
    for (size_t at = first_slot(hash); !take_slot(slot, hash << INDEX_BITS | index);
         at = (at + 1) & INDEX_MASK)
        slot = &depot->slots[at];
    return find_stack(hash);
}

static inline TraceId name_trace(const Thread *thread, unsigned index) {
    unsigned number = thread && thread->number < LATE_THREAD ? thread->number : LATE_THREAD;
    return number << INDEX_BITS | index;
}

static inline Walk plan_walk(Caller caller, uintptr_t here, uintptr_t stack_end, unsigned depth) {
    return (Walk){caller, here, stack_end - 2 * sizeof(uintptr_t) + 1, depth};
}

__attribute__((noinline)) static TraceId record_any(Caller caller, unsigned depth) {
    const Thread *thread = current_thread();
    unsigned limit = atomic_load(&depth_limit);
    if (!limit) return NO_TRACE;
    uintptr_t here = (uintptr_t)__builtin_frame_address(0);
    uintptr_t end = thread && on_stack_of(thread, here) ? thread->stack_high : other_stack_end(here);
    unsigned index = intern_stack(plan_walk(caller, here, end, depth < limit ? depth : limit));
    return index ? name_trace(thread, index) : NO_TRACE;
}

/* A known stack of a thread on its own stack takes no call, and a walk that is unrolled to a fixed depth. */
__attribute__((always_inline)) static inline TraceId record(Caller caller, unsigned depth) {
    const Thread *thread = attached_thread;
    uintptr_t here = (uintptr_t)__builtin_frame_address(0);
    bool usual = thread && on_stack_of(thread, here) &&
                 atomic_load_explicit(&depth_limit, memory_order_acquire) >= depth;
    if (__builtin_expect(!usual, 0)) return record_any(caller, depth);
    unsigned index = find_stack(walk_frames(plan_walk(caller, here, thread->stack_high, depth), NULL));
    return __builtin_expect(index != 0, 1) ? name_trace(thread, index) : record_any(caller, depth);
}

TraceId trace_record(Caller caller) {
    return record(caller, MAX_DEPTH);
}

TraceId trace_record_brief(Caller caller) {
    return record(caller, BRIEF_DEPTH);
}

Trace trace_find(TraceId id) {
    unsigned index = trace_stack(id), number = id >> INDEX_BITS;
    Trace trace = {.thread = number >= LATE_THREAD ? UNKNOWN_THREAD : number};
    if (!index || index > atomic_load(&last_index)) return trace;
    trace.pcs = depot->stacks[index];
    while (trace.depth < MAX_DEPTH && trace.pcs[trace.depth]) trace.depth++;
    return trace;
}
