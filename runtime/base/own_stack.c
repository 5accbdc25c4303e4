/* runtime/base/own_stack.c: reads glibc's descriptor of the thread. pthread_getattr_np would allocate under
 * a lock, and so deadlock when its own malloc is what attaches the thread. */
#include "runtime/base/own_stack.h"

#include "runtime/base/system.h"

#include <sys/resource.h>

#define MAX_MAIN_STACK (4UL << 30) /* what we take "unlimited" to mean */
#define MIN_THREAD_STACK (4 * PAGE_BYTES)
#define MAX_GAP_ABOVE (4 * PAGE_BYTES) /* from the descriptor to the end of the stack's block */
#define DESCRIPTOR_WORDS 256

extern void *__libc_stack_end;

/* The descriptor lies at the top of the stack, and holds its block, size and guard size side by side. */
static Range stack_in_descriptor(uintptr_t descriptor) {
    const uintptr_t *word = (const uintptr_t *)descriptor;
    for (const uintptr_t *end = word + DESCRIPTOR_WORDS - 2; word < end; word++) {
        uintptr_t block = word[0];
        size_t size = word[1];
        size_t guard = word[2];
        if (size >= MIN_THREAD_STACK && size < block && guard < size && guard % PAGE_BYTES == 0 &&
            block + size - descriptor <= MAX_GAP_ABOVE)
            return (Range){block + guard, descriptor};
    }
    return (Range){0};
}

static Range main_stack(void) {
    struct rlimit limit = {0};
    SYSTEM_CALL(SYS_getrlimit, RLIMIT_STACK, &limit);
    uintptr_t top = align_up((uintptr_t)__libc_stack_end, PAGE_BYTES);
    return (Range){top - (limit.rlim_cur < MAX_MAIN_STACK ? limit.rlim_cur : MAX_MAIN_STACK), top};
}

Range own_stack(void) {
    Range stack = stack_in_descriptor((uintptr_t)__builtin_thread_pointer());
    return stack.end || SYSTEM_CALL(SYS_gettid) != SYSTEM_CALL(SYS_getpid) ? stack : main_stack();
}
