/* runtime/compat/allocator.c: the questions of <sanitizer/allocator_interface.h>. */
#include "runtime/base/replaceable.h"
#include "runtime/heap/heap.h"
#include "runtime/shadow/shadow.h"

/* The live block that holds the address; its base is zero if there is none. */
static Object block_around(const volatile void *pointer) {
    uintptr_t address = (uintptr_t)pointer;
    Object block = in_heap(address) ? heap_describe(address) : (Object){0};
    bool holds = block.life == LIFE_LIVE && (address == block.base || address - block.base < block.size);
    return holds ? block : (Object){0};
}

REPLACEABLE const void *__sanitizer_get_allocated_begin(const void *pointer) {
    return (const void *)block_around(pointer).base;
}

REPLACEABLE int __sanitizer_get_ownership(const volatile void *pointer) {
    return pointer && block_around(pointer).base == (uintptr_t)pointer;
}

REPLACEABLE size_t __sanitizer_get_allocated_size(const volatile void *pointer) {
    return block_around(pointer).size;
}

REPLACEABLE size_t __sanitizer_get_allocated_size_fast(const volatile void *pointer) {
    return block_around(pointer).size;
}

/* Bounds are exact, so a block never has more than was asked for. */
REPLACEABLE size_t __sanitizer_get_estimated_allocated_size(size_t size) {
    return size;
}

REPLACEABLE size_t __sanitizer_get_current_allocated_bytes(void) {
    return heap_live_bytes();
}

REPLACEABLE void __sanitizer_purge_allocator(void) {
    heap_purge();
}
