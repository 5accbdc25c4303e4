/* runtime/heap/peek.h: reads memory that the program may have protected or unmapped, without faulting. */
#ifndef MSAFE_HEAP_PEEK_H
#define MSAFE_HEAP_PEEK_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Makes the bytes at `address` readable at `*view`: in place if nothing can take them away, else as a copy
 * in `buffer`. Returns how many of the `size` come before the first unreadable page. */
size_t peek_view(const void **view, void *buffer, uintptr_t address, size_t size);

/* Copies `size` bytes to `buffer`. False if some cannot be read. */
bool peek(void *buffer, uintptr_t address, size_t size);

/* Not memcpy: the program's own might be instrumented, and these bytes may be dead. */
static inline void copy_bytes(void *to, const void *from, size_t size) {
    __asm__ volatile("rep movsb" : "+D"(to), "+S"(from), "+c"(size) : : "memory");
}

#endif
