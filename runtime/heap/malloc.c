/* runtime/heap/malloc.c: the malloc family, with glibc's behaviour at the edges.
 * The definitions are weak, so a program's own win. If it replaces only some, it expects the rest to be
 * glibc's and passes their blocks to glibc, so then the rest stand aside too. No block of ours ever exists
 * in that case, which is why the fast paths need not ask. */
#include "runtime/base/replaceable.h"
#include "runtime/carve/carve.h"
#include "runtime/heap/block.h"
#include "runtime/heap/hooks.h"
#include "runtime/heap/leak/origin.h"
#include "runtime/report/options.h"
#include "runtime/report/report.h"
#include "runtime/start.h"
#include "runtime/stray/follow.h"

#include <dlfcn.h>
#include <errno.h>
#include <malloc.h>
#include <stdlib.h>
#include <string.h>

/* Weak, so that a static link does not pull in glibc's allocator for their sake. */
void *__libc_malloc(size_t size) __attribute__((weak));
void *__libc_calloc(size_t count, size_t size) __attribute__((weak));
void *__libc_memalign(size_t alignment, size_t size) __attribute__((weak));
void *__libc_realloc(void *block, size_t size) __attribute__((weak));
void __libc_free(void *block) __attribute__((weak));
#pragma weak dlsym

static void *own_malloc(size_t size);
static void own_free(void *block);

REPLACEABLE void *malloc(size_t size) __attribute__((alias("own_malloc")));
REPLACEABLE void free(void *block) __attribute__((alias("own_free")));

static bool stands_aside(void) {
    return (malloc != own_malloc || free != own_free) && __libc_malloc;
}

static void *fail(int error) {
    errno = error;
    return NULL;
}

static inline TraceId record_allocation(Caller caller) {
    return options.detect_leaks ? origin_record(caller) : trace_record(caller);
}

static void *allocate(size_t size, size_t alignment, bool zeroed, Caller caller) {
    if (stands_aside()) return zeroed ? __libc_calloc(1, size) : __libc_memalign(alignment, size);
    void *block = block_allocate(size, alignment, zeroed, record_allocation(caller));
    if (heap_is_hooked() && block) hooks_allocated(block, size);
    return block ? block : fail(ENOMEM);
}

static __attribute__((cold)) void reject(const void *pointer, const char *function, Caller caller) {
    runtime_start();
    Object object = object_describe((uintptr_t)pointer);
    report_bad_free((uintptr_t)pointer, &object, function, caller);
}

static inline __attribute__((always_inline)) void release(void *block, const char *function, Caller caller) {
    if (!block) return;
    TraceId trace = trace_record_brief(caller);
    Slot slot = block_find((uintptr_t)block);
    if (heap_is_hooked() && slot.run) hooks_freeing(block);
    if (slot.run && block_free(slot, (uintptr_t)block, trace)) return;
    if (stands_aside())
        __libc_free(block);
    else
        reject(block, function, caller);
}

static void *resize(void *block, size_t size, const char *function, Caller caller) {
    if (!block) return allocate(size, MSAFE_GRANULE, false, caller);
    Slot slot = block_find((uintptr_t)block);
    if (!slot.run) {
        if (stands_aside()) return __libc_realloc(block, size);
        reject(block, function, caller);
        return fail(ENOMEM);
    }
    TraceId trace = record_allocation(caller);
    size_t old_size = block_size(slot);
    void *resized = size ? block_resize(slot, (uintptr_t)block, size, trace) : NULL;
    if (size && !resized) return fail(ENOMEM);
    if (program_carves && resized != block) carve_carry((uintptr_t)block, old_size, (uintptr_t)resized, size);
    if (following && resized != block)
        follow_copy((uintptr_t)resized, (uintptr_t)block, size < old_size ? size : old_size,
                    (uintptr_t)resized);
    if (heap_is_hooked()) hooks_freeing(block);
    if (heap_is_hooked() && resized) hooks_allocated(resized, size);
    if (resized != block && !block_free(slot, (uintptr_t)block, trace)) reject(block, function, caller);
    return resized;
}

/* Rounds the alignment up to a power of two. */
static void *allocate_aligned(size_t size, size_t alignment, Caller caller) {
    if (alignment > SIZE_MAX / 2 + 1) return fail(EINVAL);
    size_t power = MSAFE_GRANULE;
    while (power < alignment) power *= 2;
    return allocate(size, power, false, caller);
}

static void *own_malloc(size_t size) {
    SlabCursor *cursor = block_ready_cursor(size);
    if (!cursor || heap_is_hooked()) return allocate(size, MSAFE_GRANULE, false, CALLER());
    return slab_allocate(cursor, size, trace_record(CALLER()));
}

static void own_free(void *block) {
    release(block, "free", CALLER());
}

REPLACEABLE void *calloc(size_t count, size_t size) {
    if (__builtin_mul_overflow(count, size, &size)) return fail(ENOMEM);
    SlabCursor *cursor = block_ready_cursor(size);
    if (!cursor || heap_is_hooked()) return allocate(size, MSAFE_GRANULE, true, CALLER());
    return memset(slab_allocate(cursor, size, trace_record(CALLER())), 0, size);
}

REPLACEABLE void *realloc(void *block, size_t size) {
    return resize(block, size, "realloc", CALLER());
}

REPLACEABLE void *reallocarray(void *block, size_t count, size_t size) {
    if (__builtin_mul_overflow(count, size, &size)) return fail(ENOMEM);
    return malloc != own_malloc ? realloc(block, size) : resize(block, size, "reallocarray", CALLER());
}

REPLACEABLE void free_sized(void *block, size_t size) {
    (void)size;
    free != own_free ? free(block) : release(block, "free_sized", CALLER());
}

REPLACEABLE void free_aligned_sized(void *block, size_t alignment, size_t size) {
    (void)alignment, (void)size;
    free != own_free ? free(block) : release(block, "free_aligned_sized", CALLER());
}

REPLACEABLE void *memalign(size_t alignment, size_t size) {
    return allocate_aligned(size, alignment, CALLER());
}

REPLACEABLE void *aligned_alloc(size_t alignment, size_t size) {
    return allocate_aligned(size, alignment, CALLER());
}

REPLACEABLE int posix_memalign(void **result, size_t alignment, size_t size) {
    if (alignment < sizeof(void *) || alignment & (alignment - 1)) return EINVAL;
    void *block = allocate_aligned(size, alignment, CALLER());
    if (!block) return ENOMEM;
    *result = block;
    return 0;
}

REPLACEABLE void *valloc(size_t size) {
    return allocate(size, PAGE_BYTES, false, CALLER());
}

REPLACEABLE void *pvalloc(size_t size) {
    if (size > SIZE_MAX - PAGE_BYTES) return fail(ENOMEM);
    return allocate(align_up(size, PAGE_BYTES), PAGE_BYTES, false, CALLER());
}

/* Exactly the size requested, since no byte beyond it may be used. */
REPLACEABLE size_t malloc_usable_size(void *block) {
    Slot slot = block_find((uintptr_t)block);
    if (slot.run) return block_size(slot);
    if (!block || !stands_aside() || !dlsym) return 0;
    size_t (*next)(void *) = (size_t (*)(void *))dlsym(RTLD_NEXT, "malloc_usable_size");
    return next ? next(block) : 0;
}
