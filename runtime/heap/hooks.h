/* runtime/heap/hooks.h: tells those who asked, such as a fuzzer, of each block. */
#ifndef MSAFE_HEAP_HOOKS_H
#define MSAFE_HEAP_HOOKS_H

#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>

extern atomic_int hook_count;

static inline bool heap_is_hooked(void) {
    return __builtin_expect(atomic_load_explicit(&hook_count, memory_order_relaxed) != 0, 0);
}

/* The block is live during either call, and no lock is held. */
void hooks_allocated(const void *block, size_t size);
void hooks_freeing(const void *block);

#endif
