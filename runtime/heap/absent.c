/* runtime/heap/absent.c: heap.h for the shared runtime, whose process allocates with some other malloc. */
#include "runtime/heap/heap.h"

Object heap_describe(uintptr_t address) {
    (void)address;
    return (Object){.storage = STORAGE_NONE};
}

void heap_detach(Thread *thread) {
    (void)thread;
}

void heap_before_fork(void) {}

void heap_after_fork(bool in_child) {
    (void)in_child;
}
