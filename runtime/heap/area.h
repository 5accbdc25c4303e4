/* runtime/heap/area.h: the heap's address range. It grows from the bottom and is never unmapped, so no
 * later mapping of the program can inherit the shadow of a freed block. */
#ifndef MSAFE_HEAP_AREA_H
#define MSAFE_HEAP_AREA_H

#include "runtime/shadow/shadow.h"

#include <stdatomic.h>

#define AREA_BYTES (MSAFE_HEAP_END - MSAFE_HEAP_BASE)
#define AREA_GAP (1UL << 30) /* left unmapped at the start, so that an access far below a block faults */

extern atomic_size_t area_top;

/* Every block ends within this many bytes of MSAFE_HEAP_BASE. Zero until the area first grows. */
static inline size_t area_used(void) {
    return atomic_load_explicit(&area_top, memory_order_relaxed);
}

typedef enum {
    AREA_PLAIN,
    AREA_DENSE,  /* asks for huge pages */
    AREA_SPARSE, /* its shadow rests dead from the start */
} AreaUse;

/* Maps `size` more bytes, or returns 0. */
uintptr_t area_grow(size_t size, AreaUse use);

/* Whether the kernel would promise this much to a plain malloc. The area itself is not accounted, since
 * fork would fail on all the freed blocks in it. */
bool area_may_commit(size_t size);

/* Each of these takes whole pages. Discarded ones cost nothing and read as zero; locked ones refuse. */
bool area_discard(uintptr_t base, size_t size);
size_t area_resident(uintptr_t base, size_t size); /* how many of the bytes occupy memory */
void area_unprotect(uintptr_t base, size_t size);

/* Moves pages without copying them, and leaves zeros behind. If it cannot, the source is unchanged. */
bool area_move(uintptr_t to, size_t to_size, uintptr_t from, size_t from_size);

/* A zeroed table with an entry for each part of the area. Nearly all of it stays untouched. */
void *area_map_table(size_t size);

#endif
