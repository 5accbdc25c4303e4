/* runtime/base/address.h: arithmetic on addresses, and the parts of the address map that they lie in. */
#ifndef MSAFE_ADDRESS_H
#define MSAFE_ADDRESS_H

#include "runtime/abi.h"

#include <stdbool.h>

#define ADDRESS_MASK ((1ULL << MSAFE_ADDRESS_BITS) - 1)
#define PAGE_BYTES 4096UL

typedef struct {
    uintptr_t begin, end;
} Range;

static inline uintptr_t align_down(uintptr_t value, size_t to) {
    return value & ~(uintptr_t)(to - 1);
}

static inline uintptr_t align_up(uintptr_t value, size_t to) {
    return align_down(value + to - 1, to);
}

static inline bool in_heap(uintptr_t address) {
    return address - MSAFE_HEAP_BASE < MSAFE_HEAP_END - MSAFE_HEAP_BASE;
}

static inline bool in_pool(uintptr_t address) {
    return address - MSAFE_POOL_BASE < MSAFE_POOL_END - MSAFE_POOL_BASE;
}

static inline bool is_near_null(uintptr_t address) {
    return address < PAGE_BYTES;
}

#endif
