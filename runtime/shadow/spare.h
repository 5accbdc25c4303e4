/* runtime/shadow/spare.h: side tables. They lie in the entries that would describe the shadow itself, which
 * no lookup needs. So they are there from the start, are not swept, and grow without a system call. */
#ifndef MSAFE_SPARE_H
#define MSAFE_SPARE_H

#include "runtime/base/address.h"

#define SPARE_FOR(address) (MSAFE_SHADOW_BASE + (address) / MSAFE_GRANULE * sizeof(MsafeEntry))

/* Each has a fixed place, of SPARE_TABLE_BYTES. */
typedef enum {
    SPARE_CHUNKS,
    SPARE_COVERS,
    SPARE_LANDINGS,
    SPARE_ORIGINS,
    SPARE_SWITCHES,
    SPARE_POOL_UNITS,
    SPARE_POISON_EDGES,
    SPARE_TABLE_COUNT,
} SpareTable;

#define SPARE_TABLE_BYTES (1UL << 36)
#define SPARE_TABLE(table) (SPARE_FOR(MSAFE_SHADOW_BASE) + (table) * SPARE_TABLE_BYTES)

/* Zeroed pages that are never taken back. Null once some terabytes are used up. */
void *spare_allocate(size_t size);

/* A sparse table has a cell for each granule, in leaves that are made on demand. Neither takes a lock. */
#define SPARSE_LEAF_SPAN (2UL << 20)

/* Null if the leaf does not exist. `address` may be any value. */
static inline void *sparse_find(SpareTable table, uintptr_t address, size_t cell_size) {
    address &= ADDRESS_MASK;
    char *leaf = __atomic_load_n((char **)SPARE_TABLE(table) + address / SPARSE_LEAF_SPAN, __ATOMIC_ACQUIRE);
    return leaf ? leaf + address % SPARSE_LEAF_SPAN / MSAFE_GRANULE * cell_size : NULL;
}

/* Null if there is no room. */
void *sparse_make(SpareTable table, uintptr_t address, size_t cell_size);

#endif
