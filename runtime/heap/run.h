/* runtime/heap/run.h: a run is a row of equal slots, each of which holds a block or waits for one: a slab
 * of small blocks, or one large block. Its record lies apart from the slots.
 *
 * Each change of a slot's state has one author, so none needs a lock: the thread that owns the run makes a
 * vacant slot live, the thread that frees the block takes it through dying to freed, and the sweep makes it
 * vacant again. Only the sweep destroys a run. */
#ifndef MSAFE_HEAP_RUN_H
#define MSAFE_HEAP_RUN_H

#include "runtime/base/lock.h"
#include "runtime/heap/area.h"
#include "runtime/report/trace.h"

#include <emmintrin.h>
#include <sys/queue.h>

/* The two freed states alternate with the sweeps, which tells a sweep what was freed before it began. */
enum { SLOT_VACANT, SLOT_LIVE, SLOT_FREED_EVEN, SLOT_FREED_ODD, SLOT_DYING, SLOT_ABSENT };
typedef _Atomic uint8_t SlotState;

#define GROUP_SLOTS 64 /* states are read a group at a time, into a mask */

typedef enum {
    SLAB_OWNED,  /* by a thread, which allocates from it */
    SLAB_LISTED, /* with its class, for a thread to take */
    SLAB_PARKED, /* too full to be worth taking */
} SlabPlace;

typedef struct {
    size_t size;
    TraceId allocated, freed;
} BlockHistory;

typedef struct Run {
    uintptr_t base;
    size_t slot_size;
    uint32_t reciprocal; /* 2^32 / slot_size, rounded up; zero for a large block */
    uint16_t slots;
    bool discarded; /* its pages have gone back to the kernel */
    bool is_old;    /* and since then it holds only pinned slots, which few sweeps test */
    struct Run *next;
    union {
        struct {
            LIST_ENTRY(Run) link;
            SlabPlace place;
            unsigned size_class;
            uint16_t *sizes; /* of the latest block in each slot; they follow the states */
        } slab;
        struct {
            BlockHistory history;
            struct Run *next_vacant;
            bool is_sparse;       /* few of its pages were resident when it was freed */
            unsigned small_steps; /* how many reallocs in a row have barely changed the size */
        } large;
    };
    SlotState states[]; /* padded to whole groups with SLOT_ABSENT */
} Run;

/* The run of each page of the area; but inside a large block, that of each whole stretch. */
#define STRETCH_BYTES (256UL << 10)
extern Run **runs_by_page, **runs_by_stretch;

/* Guards the slabs' places and lists. */
extern Lock run_lock;

static inline bool run_is_large(const Run *run) {
    return run->reciprocal == 0;
}

static inline size_t run_bytes(const Run *run) {
    return align_up(run->slots * run->slot_size, PAGE_BYTES);
}

static inline uintptr_t run_slot(const Run *run, size_t index) {
    return run->base + index * run->slot_size;
}

static inline size_t run_index(const Run *run, uintptr_t address) {
    return (address - run->base) * run->reciprocal >> 32;
}

/* Null unless a block may start at `address`, which may be any value. */
static inline Run *run_at(uintptr_t address) {
    size_t offset = address - MSAFE_HEAP_BASE;
    return offset < area_used() ? runs_by_page[offset / PAGE_BYTES] : NULL;
}

/* The run with a slot that holds `address`, which may be any value; or null. */
static inline Run *run_around(uintptr_t address) {
    size_t offset = address - MSAFE_HEAP_BASE;
    if (offset >= area_used()) return NULL;
    Run *run = runs_by_stretch[offset / STRETCH_BYTES];
    if (!run) run = runs_by_page[offset / PAGE_BYTES];
    return run && address - run->base < run->slots * run->slot_size ? run : NULL;
}

static inline size_t run_block_size(const Run *run, size_t index) {
    return run_is_large(run) ? run->large.history.size : run->slab.sizes[index];
}

static inline void slot_set(SlotState *slot, uint8_t state) {
    atomic_store_explicit(slot, state, memory_order_release);
}

/* Bit i tells whether slot `first` + i is in `state`. */
static inline uint64_t run_group(const Run *run, size_t first, uint8_t state) {
    const __m128i *states = (const __m128i *)&run->states[first];
    uint64_t mask = 0;
    for (size_t i = 0; i < GROUP_SLOTS / sizeof(__m128i); i++) {
        __m128i equal = _mm_cmpeq_epi8(_mm_loadu_si128(states + i), _mm_set1_epi8((char)state));
        mask |= (uint64_t)_mm_movemask_epi8(equal) << i * sizeof(__m128i);
    }
    return mask;
}

/* Puts the slots of a mask in `state`. It writes no other's byte, which another thread may be changing. */
static inline void run_set_group(Run *run, size_t first, uint64_t mask, uint8_t state) {
    SlotState *states = &run->states[first];
    if (mask == UINT64_MAX) {
        atomic_thread_fence(memory_order_release);
        for (size_t i = 0; i < GROUP_SLOTS; i += sizeof(__m128i))
            _mm_storeu_si128((__m128i *)(states + i), _mm_set1_epi8((char)state));
        return;
    }
    for (; mask; mask &= mask - 1) slot_set(&states[__builtin_ctzl(mask)], state);
}

/* A run of vacant slots that nobody can find until it is published. Null if there is no memory. */
Run *run_create(size_t slot_size, size_t slots, size_t alignment, bool zeroed);
void run_publish(Run *run);

/* The newest run, from which `next` leads to the rest. Walking them takes the sweep's lock. */
Run *runs_newest(void);

/* Destroys the runs for which `is_spent` returns true. */
void runs_filter(bool (*is_spent)(Run *run, void *context), void *context);

#endif
