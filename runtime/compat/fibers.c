/* runtime/compat/fibers.c: the calls with which programs tell ASan that they switch stacks. Frames may be
 * left in any order, so a switch needs only its bounds handed back. */
#include "runtime/base/replaceable.h"
#include "runtime/thread.h"

typedef struct {
    const void *bottom;
    size_t size;
} Fiber;

/* No size: the thread's own stack. */
static THREAD_LOCAL Fiber running, entering;

REPLACEABLE void __sanitizer_start_switch_fiber(void **saved, const void *bottom, size_t size) {
    if (saved) *saved = NULL;
    entering = (Fiber){bottom, size};
}

REPLACEABLE void __sanitizer_finish_switch_fiber(void *saved, const void **old_bottom, size_t *old_size) {
    (void)saved;
    const Thread *thread = current_thread();
    if (!running.size && thread)
        running = (Fiber){(const void *)thread->stack_low, thread->stack_high - thread->stack_low};
    if (old_bottom) *old_bottom = running.bottom;
    if (old_size) *old_size = running.size;
    running = entering;
}

REPLACEABLE void __asan_handle_no_return(void) {}
