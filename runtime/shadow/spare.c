/* runtime/shadow/spare.c: hands out what the fixed tables leave of the spare entries. */
#include "runtime/shadow/spare.h"

#include <stdatomic.h>

void *spare_allocate(size_t size) {
    static atomic_size_t used;
    size = align_up(size, PAGE_BYTES);
    uintptr_t pages = SPARE_TABLE(SPARE_TABLE_COUNT) + atomic_fetch_add(&used, size);
    return pages + size <= SPARE_FOR(MSAFE_TABLES_END) ? (void *)pages : NULL;
}

void *sparse_make(SpareTable table, uintptr_t address, size_t cell_size) {
    void *cell = sparse_find(table, address, cell_size);
    if (cell) return cell;
    void *none = NULL;
    __atomic_compare_exchange_n((void **)SPARE_TABLE(table) + (address & ADDRESS_MASK) / SPARSE_LEAF_SPAN,
                                &none, spare_allocate(SPARSE_LEAF_SPAN / MSAFE_GRANULE * cell_size), false,
                                __ATOMIC_ACQ_REL, __ATOMIC_ACQUIRE);
    return sparse_find(table, address, cell_size);
}
