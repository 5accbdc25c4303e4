/* runtime/heap/absent.c: heap.h for the shared runtime, whose process allocates with some other malloc. */
#include "runtime/heap/heap.h"

#include "runtime/base/replaceable.h"
#include "runtime/shadow/shadow.h"

Object heap_describe(uintptr_t address) {
    (void)address;
    return (Object){.storage = STORAGE_NONE};
}

Extent heap_extent(uintptr_t address) {
    (void)address;
    return (Extent){EXTENT_UNKNOWN, 0, 0};
}

size_t heap_sweep_count(void) {
    return 0;
}

size_t heap_live_bytes(void) {
    return 0;
}

void heap_purge(void) {}

int heap_add_hooks(AllocationHook *allocated, FreeHook *freeing) {
    (void)allocated, (void)freeing;
    return 0;
}

void heap_detach(Thread *thread) {
    (void)thread;
}

void heap_check_leaks_at_exit(void) {}

void heap_before_fork(void) {}

void heap_after_fork(bool in_child) {
    (void)in_child;
}

/* LeakSanitizer's interface, as in leak/interface.c. */

REPLACEABLE void __lsan_disable(void) {}

REPLACEABLE void __lsan_enable(void) {}

REPLACEABLE void __lsan_ignore_object(const void *pointer) {
    (void)pointer;
}

REPLACEABLE void __lsan_register_root_region(const void *begin, size_t size) {
    (void)begin, (void)size;
}

REPLACEABLE void __lsan_unregister_root_region(const void *begin, size_t size) {
    (void)begin, (void)size;
}

REPLACEABLE void __lsan_do_leak_check(void) {}

REPLACEABLE int __lsan_do_recoverable_leak_check(void) {
    return 0;
}
