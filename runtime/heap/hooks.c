/* runtime/heap/hooks.c: the list of hooks. It only grows, and an entry is filled before it is counted. */
#include "runtime/heap/hooks.h"

#include "runtime/base/lock.h"
#include "runtime/heap/heap.h"

enum { MAX_HOOKS = 5 }; /* as in ASan */

static struct {
    AllocationHook *allocated;
    FreeHook *freeing;
} hooks[MAX_HOOKS];
atomic_int hook_count;

int heap_add_hooks(AllocationHook *allocated, FreeHook *freeing) {
    static Lock lock;
    if (!allocated || !freeing) return 0;
    lock_acquire(&lock);
    int number = 0;
    if (hook_count < MAX_HOOKS) {
        hooks[hook_count].allocated = allocated;
        hooks[hook_count].freeing = freeing;
        number = ++hook_count;
    }
    lock_release(&lock);
    return number;
}

void hooks_allocated(const void *block, size_t size) {
    for (int i = 0; i < hook_count; i++) hooks[i].allocated(block, size);
}

void hooks_freeing(const void *block) {
    for (int i = 0; i < hook_count; i++) hooks[i].freeing(block);
}
