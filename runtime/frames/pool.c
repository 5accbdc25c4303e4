/* runtime/frames/pool.c: keeps each ring's length fixed. A frame that is still in use when its turn comes is
 * parked in a queue, and the oldest parked one that has been left takes its place; failing that, a spare.
 *
 * Frames are left in any order and on any thread, as coroutines need: leaving only zeroes the owner. A
 * thread's rings and lists change only on that thread, so nothing here takes a lock. */
#include "runtime/frames/pool.h"

#include "runtime/base/system.h"
#include "runtime/frames/frame.h"

#include <stdatomic.h>

#define LIST_END ((MsafeFrame *)1)

typedef struct {
    MsafeFrame *member; /* any one, while the thread is detached */
    MsafeFrame *oldest_parked, *newest_parked;
    size_t parked_count;
    MsafeFrame *spares;
    Range unused; /* of the latest units */
} Ring;

typedef struct FramePool {
    Ring rings[MSAFE_FRAME_CLASSES];
    uintptr_t changing_at; /* on the stack of the code that is changing them; else zero */
} FramePool;

/* With this many looks for each new frame, the queue stays within half as much again as was ever in use. */
enum { PARKED_LOOKS = 3 };

/* Coroutines that copy their stacks away break seals too, so a broken one is believed only once this much is
 * parked. A stack in the heap shows its end by being freed, and can be given longer. */
#define SEAL_PATIENCE (1UL << 20)
#define HEAP_SEAL_PATIENCE (32UL << 20)

THREAD_LOCAL RingCursor ring_cursors[MSAFE_FRAME_LANDMARK];
static _Atomic uintptr_t pool_top = MSAFE_POOL_BASE + POOL_UNIT_BYTES;

static size_t frame_size_of(unsigned frame_class) {
    return (size_t)1 << (frame_class + MSAFE_MIN_FRAME_SHIFT);
}

/* Maps the gap that alignment leaves too, so that the kernel sees one mapping. Empty if there is no room. */
static Range new_units(size_t frame_size) {
    size_t size = frame_size > POOL_UNIT_BYTES ? frame_size : POOL_UNIT_BYTES;
    uintptr_t top = atomic_load(&pool_top);
    uintptr_t begin;
    do {
        begin = align_up(top, size);
        if (begin + size > MSAFE_POOL_END) return (Range){0};
    } while (!atomic_compare_exchange_weak(&pool_top, &top, begin + size));
    if (system_map_at(top, begin + size - top)) return (Range){0};
    shadow_rest(begin, begin + size);
    for (uintptr_t at = begin; at < begin + size; at += POOL_UNIT_BYTES)
        pool_unit(at)->frame_shift = __builtin_ctzl(frame_size);
    return (Range){begin, begin + size};
}

static MsafeFrame *take_spare(Ring *ring, size_t frame_size) {
    MsafeFrame *frame = ring->spares;
    if (frame) {
        ring->spares = frame->link == LIST_END ? NULL : frame->link;
        frame->link = NULL;
    } else {
        if (ring->unused.begin == ring->unused.end) ring->unused = new_units(frame_size);
        frame = (MsafeFrame *)ring->unused.begin;
        if (!frame) return NULL;
        ring->unused.begin += frame_size;
    }
    pool_unit((uintptr_t)frame)->active++;
    return frame;
}

static void add_spare(Ring *ring, MsafeFrame *frame) {
    pool_unit((uintptr_t)frame)->active--;
    frame->link = ring->spares ? ring->spares : LIST_END;
    ring->spares = frame;
}

/* A context that was switched away from within frame_pool_take can bring a parked frame back into the ring.
 */
static void park(Ring *ring, MsafeFrame *frame) {
    if (frame->link) return;
    frame->link = LIST_END;
    *(ring->parked_count ? &ring->newest_parked->link : &ring->oldest_parked) = frame;
    ring->newest_parked = frame;
    ring->parked_count++;
}

static MsafeFrame *unpark_oldest(Ring *ring) {
    MsafeFrame *frame = ring->oldest_parked;
    ring->parked_count--;
    ring->oldest_parked = frame->link;
    frame->link = NULL;
    return frame;
}

/* The function that abandoned the frame may have been unloaded, and its layout with it. */
static void release_abandoned(MsafeFrame *frame, size_t frame_size) {
    if (frame->owner & MSAFE_FRAME_WATCHED && system_can_read((uintptr_t)frame->layout))
        __msafe_frame_leave(frame);
    shadow_rest((uintptr_t)frame, (uintptr_t)frame + frame_size);
    __atomic_store_n(&frame->owner, 0, __ATOMIC_RELEASE);
}

/* A running function never touches the space that it reserved, so a broken seal shows that it is gone. */
static bool is_abandoned(const MsafeFrame *frame, size_t parked_bytes) {
    const MsafeFrame *reserved = (const MsafeFrame *)align_down(frame->owner, MSAFE_STACK_ALIGNMENT);
    if (!reserved) return false;
    bool is_heap = in_heap((uintptr_t)reserved);
    if (is_heap && shadow_extent((uintptr_t)reserved).state == EXTENT_DEAD) return true;
    if (parked_bytes <= (is_heap ? HEAP_SEAL_PATIENCE : SEAL_PATIENCE)) return false;
    if (!on_stack_of(attached_thread, (uintptr_t)reserved) && !system_can_read((uintptr_t)&reserved->seal))
        return true;
    return reserved->seal != frame_seal(frame);
}

static MsafeFrame *take_free(Ring *ring, size_t frame_size) {
    for (size_t looks = 0; looks < PARKED_LOOKS && looks < ring->parked_count; looks++) {
        MsafeFrame *frame = unpark_oldest(ring);
        if (is_abandoned(frame, ring->parked_count * frame_size)) release_abandoned(frame, frame_size);
        if (!frame->owner) return frame;
        park(ring, frame);
    }
    return take_spare(ring, frame_size);
}

/* A frame that was left is missed only while it is in use again, so short rings do, and they stay in cache.
 * Prime lengths keep a loop's calls from landing on the same frame each time. */
static size_t ring_length(size_t frame_size) {
    return frame_size <= 256 ? 31 : frame_size <= 1024 ? 13 : frame_size <= 8192 ? 5 : 3;
}

/* Returns the last member. */
static MsafeFrame *build_ring(Ring *ring, size_t frame_size) {
    MsafeFrame *last = take_spare(ring, frame_size);
    if (!last) return NULL;
    last->next = last;
    MsafeFrame *frame = NULL;
    for (size_t length = 1; length < ring_length(frame_size) && (frame = take_spare(ring, frame_size));
         length++) {
        frame->next = last->next;
        last = last->next = frame;
    }
    return last;
}

/* A signal handler that finds the lists being changed leaves them alone, and its frame stays on the machine
 * stack. One that jumped away left the mark behind, deeper in the stack than we are now. */
static bool begin_change(FramePool *pool) {
    uintptr_t here = (uintptr_t)__builtin_frame_address(0);
    uintptr_t mark = pool->changing_at;
    if (mark && !(mark <= here && on_stack_of(attached_thread, mark) && on_stack_of(attached_thread, here)))
        return false;
    if (mark)
        for (Ring *ring = pool->rings; ring < pool->rings + MSAFE_FRAME_CLASSES; ring++) *ring = (Ring){0};
    pool->changing_at = here;
    atomic_signal_fence(memory_order_seq_cst);
    return true;
}

static void end_change(FramePool *pool) {
    atomic_signal_fence(memory_order_seq_cst);
    pool->changing_at = 0;
}

static bool advance(Ring *ring, unsigned frame_class) {
    size_t frame_size = frame_size_of(frame_class);
    RingCursor *cursor = &ring_cursors[frame_class];
    if (!cursor->last) cursor->last = ring->member ? ring->member : build_ring(ring, frame_size);
    MsafeFrame *last = cursor->last;
    MsafeFrame *busy = cursor->next = last ? last->next : NULL;
    if (!busy || !busy->owner) return busy;
    MsafeFrame *fresh = take_free(ring, frame_size);
    if (!fresh) return false;
    fresh->next = busy->next;
    atomic_signal_fence(memory_order_seq_cst);
    cursor->next = last->next = fresh;
    park(ring, busy);
    return true;
}

bool frame_pool_advance(unsigned frame_class) {
    Thread *thread = attached_thread;
    if (!thread->frames) thread->frames = system_map(sizeof(FramePool));
    if (!begin_change(thread->frames)) return false;
    bool advanced = advance(&thread->frames->rings[frame_class], frame_class);
    end_change(thread->frames);
    return advanced;
}

/* Parked frames that were left become spares, which no visit looks at. With `ending`, that thread's own stack
 * is gone, and so are the frames that belong to it. */
static void retire_parked(Ring *ring, size_t frame_size, const Thread *ending) {
    for (size_t left = ring->parked_count; left; left--) {
        MsafeFrame *frame = unpark_oldest(ring);
        if (ending && on_stack_of(ending, frame->owner)) release_abandoned(frame, frame_size);
        (frame->owner ? park : add_spare)(ring, frame);
    }
}

void frame_pool_detach(Thread *thread) {
    for (unsigned frame_class = 0; thread->frames && frame_class < MSAFE_FRAME_CLASSES; frame_class++) {
        Ring *ring = &thread->frames->rings[frame_class];
        size_t frame_size = frame_size_of(frame_class);
        MsafeFrame *frame = ring_cursors[frame_class].last;
        if (!frame) continue;
        ring->member = frame;
        ring_cursors[frame_class] = (RingCursor){0};
        for (size_t i = ring_length(frame_size); i; i--, frame = frame->next)
            if (on_stack_of(thread, frame->owner)) release_abandoned(frame, frame_size);
        retire_parked(ring, frame_size, thread);
    }
}

size_t frame_pool_visit(void (*visit)(uintptr_t begin, uintptr_t end, void *context), void *context) {
    FramePool *own = attached_thread ? attached_thread->frames : NULL;
    if (own && begin_change(own)) {
        for (unsigned frame_class = 0; frame_class < MSAFE_FRAME_CLASSES; frame_class++)
            retire_parked(&own->rings[frame_class], frame_size_of(frame_class), NULL);
        end_change(own);
    }
    size_t looked_at = 0;
    for (uintptr_t unit = MSAFE_POOL_BASE, top = pool_top; unit < top; unit += POOL_UNIT_BYTES) {
        size_t frame_size = (size_t)1 << pool_unit(unit)->frame_shift;
        for (uintptr_t at = unit; pool_unit(unit)->active && at < unit + POOL_UNIT_BYTES; at += frame_size) {
            if (((const MsafeFrame *)at)->owner) visit(at + sizeof(MsafeFrame), at + frame_size, context);
            looked_at++;
        }
    }
    return looked_at;
}
