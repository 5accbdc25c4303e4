/* runtime/frames/pool.c: grows the rings, and recovers the frames that longjmp abandons.
 * Frames are left in any order and on any thread, as coroutines need: leaving only zeroes the owner. A ring
 * changes only on its own thread, and the list of blocks only grows, so nothing here takes a lock. */
#include "runtime/frames/pool.h"

#include "runtime/base/signal_state.h"
#include "runtime/base/system.h"
#include "runtime/shadow/shadow.h"

#include <stdatomic.h>

typedef struct {
    MsafeFrame *member; /* any one */
    size_t length;
} Ring;

typedef struct FramePool {
    Ring rings[MSAFE_FRAME_CLASSES];
} FramePool;

/* Frames of one class, side by side. */
typedef struct {
    uintptr_t begin;
    _Atomic uintptr_t end; /* set last */
    size_t frame_size;
} Block;

#define MAX_BLOCKS (1UL << 20)
#define MOST_KILLED (256UL << 10)   /* of a larger object, only the first chunk dies */
#define LONG_RING_FRAMES 1024       /* a ring is long from this many frames on, */
#define LONG_RING_BYTES (1UL << 20) /* or from this size on */
#define RECOVERED_SHARE 4           /* it grows unless recovery leaves more than this share of it free */

THREAD_LOCAL MsafeFrame *next_frames[MSAFE_FRAME_CLASSES + 1];

static Block *_Atomic blocks;
static atomic_size_t block_count;
static _Atomic uintptr_t pool_top = MSAFE_POOL_BASE + PAGE_BYTES;

static size_t frame_size_of(unsigned frame_class) {
    return (size_t)1 << (frame_class + MSAFE_MIN_FRAME_SHIFT);
}

static size_t blocks_listed(void) {
    size_t count = atomic_load(&block_count);
    return count < MAX_BLOCKS ? count : MAX_BLOCKS;
}

static Block *block_list(void) {
    if (!blocks) {
        Block *none = NULL;
        Block *fresh = system_map(MAX_BLOCKS * sizeof(Block));
        if (!atomic_compare_exchange_strong(&blocks, &none, fresh))
            system_unmap(fresh, MAX_BLOCKS * sizeof(Block));
    }
    return blocks;
}

/* Maps the gap that alignment leaves too, so that the kernel sees one mapping. */
static uintptr_t new_block(size_t frame_size, size_t count) {
    uintptr_t top = atomic_load(&pool_top);
    uintptr_t begin;
    uintptr_t end;
    do {
        begin = align_up(top, frame_size);
        end = align_up(begin + frame_size * count, PAGE_BYTES);
        if (end > MSAFE_POOL_END) return 0;
    } while (!atomic_compare_exchange_weak(&pool_top, &top, end));
    if (system_map_at(top, end - top)) return 0;

    Block *list = block_list();
    size_t index = atomic_fetch_add(&block_count, 1);
    if (index >= MAX_BLOCKS) return 0;
    list[index].begin = begin;
    list[index].frame_size = frame_size;
    atomic_store(&list[index].end, begin + frame_size * count);
    return begin;
}

/* A frame that was left is missed only while it is in use again, so short rings do, and they stay in cache.
 * Prime lengths keep a loop's calls from landing on the same frame each time. */
static size_t first_length(size_t frame_size) {
    return frame_size <= 256 ? 31 : frame_size <= 1024 ? 13 : frame_size <= 8192 ? 5 : 3;
}

/* Doubles the ring, and returns the first of the new frames. */
static MsafeFrame *grow(Ring *ring, size_t frame_size) {
    size_t count = ring->length ? ring->length : first_length(frame_size);
    uintptr_t begin = new_block(frame_size, count);
    if (!begin) return NULL;
    MsafeFrame *first = (MsafeFrame *)begin;
    MsafeFrame *after = ring->member ? ring->member->next : first;
    for (size_t i = 1; i <= count; i++, begin += frame_size)
        ((MsafeFrame *)begin)->next = i < count ? (MsafeFrame *)(begin + frame_size) : after;
    if (ring->member)
        ring->member->next = first;
    else
        ring->member = first;
    ring->length += count;
    return first;
}

/* Killing costs a quarter of an object's size in writes, which a call cannot afford for a huge buffer. */
void frame_pool_kill(uintptr_t base, size_t size) {
    if (size >= MOST_KILLED) shadow_forget(base, size);
    shadow_kill(base, size < MOST_KILLED ? size : MSAFE_CHUNK);
}

/* The function that abandoned the frame may have been unloaded, and its layout with it. */
static void release_abandoned(MsafeFrame *frame, size_t frame_size) {
    uintptr_t contents = (uintptr_t)(frame + 1);
    shadow_forget(contents, frame_size - sizeof *frame - 1);
    frame_pool_kill(contents, frame_size - sizeof *frame - 1);
    __atomic_store_n(&frame->owner, 0, __ATOMIC_RELEASE);
}

/* A running function never touches the space that it reserved, so a broken seal shows that it is gone. */
static bool is_abandoned(const MsafeFrame *frame, const Thread *thread) {
    const MsafeFrame *reserved = (const MsafeFrame *)frame->owner;
    if (!reserved) return false;
    if (!on_stack_of(thread, (uintptr_t)reserved) && !system_can_read((uintptr_t)&reserved->seal))
        return true;
    return reserved->seal != frame_seal(frame);
}

/* Returns how many frames are free afterwards. */
static size_t recover(Ring *ring, size_t frame_size, const Thread *thread) {
    size_t free_count = 0;
    MsafeFrame *frame = ring->member;
    for (size_t i = 0; i < ring->length; i++, frame = frame->next) {
        if (is_abandoned(frame, thread)) release_abandoned(frame, frame_size);
        free_count += !frame->owner;
    }
    return free_count;
}

static MsafeFrame *first_free(MsafeFrame *frame, size_t most_skipped) {
    for (size_t skipped = 0; frame && skipped <= most_skipped; skipped++, frame = frame->next)
        if (!frame->owner) return frame;
    return NULL;
}

/* Coroutines that copy their stacks away break seals too, so short rings grow rather than recover. */
static bool is_worth_recovering(const Ring *ring, size_t frame_size) {
    return ring->length >= LONG_RING_FRAMES || ring->length * frame_size >= LONG_RING_BYTES;
}

/* A signal handler must neither change the ring meanwhile, nor jump away and leave it half changed. */
static MsafeFrame *make_room(Ring *ring, size_t frame_size, const Thread *thread) {
    SignalMask mask = set_blocked_signals(ALL_SIGNALS & ~SIGNAL_BIT(SIGSEGV));
    MsafeFrame *frame = NULL;
    if (is_worth_recovering(ring, frame_size) &&
        recover(ring, frame_size, thread) > ring->length / RECOVERED_SHARE)
        frame = first_free(ring->member, ring->length);
    if (!frame) frame = grow(ring, frame_size);
    set_blocked_signals(mask);
    return frame;
}

MsafeFrame *frame_pool_advance(unsigned frame_class) {
    Thread *thread = attached_thread;
    if (!thread->frames) thread->frames = system_map(sizeof(FramePool));
    Ring *ring = &thread->frames->rings[frame_class];
    MsafeFrame *start = next_frames[frame_class] ? next_frames[frame_class] : ring->member;
    MsafeFrame *frame = first_free(start, ring->length / 2);
    return frame ? frame : make_room(ring, frame_size_of(frame_class), thread);
}

void frame_pool_detach(Thread *thread) {
    for (unsigned frame_class = 0; thread->frames && frame_class < MSAFE_FRAME_CLASSES; frame_class++) {
        next_frames[frame_class] = NULL;
        const Ring *ring = &thread->frames->rings[frame_class];
        MsafeFrame *frame = ring->member;
        for (size_t i = 0; i < ring->length; i++, frame = frame->next)
            if (on_stack_of(thread, frame->owner)) release_abandoned(frame, frame_size_of(frame_class));
    }
}

MsafeFrame *frame_pool_find(uintptr_t address) {
    for (size_t i = 0; i < blocks_listed(); i++)
        if (address < atomic_load(&blocks[i].end) && address >= blocks[i].begin)
            return (MsafeFrame *)align_down(address, blocks[i].frame_size);
    return NULL;
}

void frame_pool_visit(void (*visit)(uintptr_t begin, uintptr_t end, void *context), void *context) {
    for (size_t i = 0; i < blocks_listed(); i++) {
        uintptr_t end = atomic_load(&blocks[i].end);
        for (uintptr_t at = blocks[i].begin; at < end; at += blocks[i].frame_size)
            if (((const MsafeFrame *)at)->owner)
                visit(at + sizeof(MsafeFrame), at + blocks[i].frame_size, context);
    }
}
