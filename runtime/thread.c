/* runtime/thread.c: attaches threads, finds their stacks, and detaches them as late as libc allows. */
#include "runtime/thread.h"

#include "runtime/frame_pool.h"
#include "runtime/heap/heap.h"
#include "runtime/lock.h"
#include "runtime/shadow.h"
#include "runtime/start.h"
#include "runtime/system.h"
#include "runtime/unit.h"

#include <limits.h>
#include <pthread.h>
#include <sys/resource.h>

#define MAX_MAIN_STACK (4UL << 30) /* what we take "unlimited" to mean */

extern void *__libc_stack_end;

THREAD_LOCAL Thread *attached_thread;
static THREAD_LOCAL bool attachment_begun;
static THREAD_LOCAL int destructor_rounds;

static Lock lock;
static Thread *threads;
static unsigned attached_count;
static pthread_key_t exit_key;

Thread *threads_lock(void) {
    lock_acquire(&lock);
    return threads;
}

void threads_unlock(void) {
    lock_release(&lock);
}

/* Call with the lock held. */
static Thread *unused_record(void) {
    for (Thread *thread = threads; thread; thread = thread->next)
        if (!thread->running && !thread->routine) return thread;
    Thread *page = system_map(PAGE_BYTES);
    for (size_t i = 0; i < PAGE_BYTES / sizeof *page; i++) {
        page[i].next = threads;
        threads = &page[i];
    }
    return threads;
}

/* pthread_getattr_np allocates under a lock, so it deadlocks when its own malloc is what attaches us. glibc's
 * thread descriptor lies at the top of the stack, and holds its block, size and guard size side by side. */
static bool find_stack_in_descriptor(Thread *thread) {
    enum { DESCRIPTOR_WORDS = 256, MAX_GAP_ABOVE = 4 * PAGE_BYTES };
    const uintptr_t *word = (const uintptr_t *)thread->thread_pointer;
    for (const uintptr_t *end = word + DESCRIPTOR_WORDS - 2; word < end; word++) {
        uintptr_t block = word[0];
        size_t size = word[1];
        size_t guard = word[2];
        if (size < (size_t)4 * PAGE_BYTES || size >= block || guard >= size || guard % PAGE_BYTES ||
            block + size - thread->thread_pointer > MAX_GAP_ABOVE)
            continue;
        thread->stack_low = block + guard;
        thread->stack_high = thread->thread_pointer;
        return true;
    }
    return false;
}

static void find_stack(Thread *thread) {
    thread->thread_pointer = (uintptr_t)__builtin_thread_pointer();
    thread->stack_low = thread->stack_high = 0;
    if (find_stack_in_descriptor(thread) || SYSTEM_CALL(SYS_gettid) != SYSTEM_CALL(SYS_getpid)) return;
    struct rlimit limit = {0};
    SYSTEM_CALL(SYS_getrlimit, RLIMIT_STACK, &limit);
    thread->stack_high = align_up((uintptr_t)__libc_stack_end, PAGE_BYTES);
    thread->stack_low =
        thread->stack_high - (limit.rlim_cur < MAX_MAIN_STACK ? limit.rlim_cur : MAX_MAIN_STACK);
}

/* `thread` is a record that was set aside for this thread, or null. */
static Thread *attach(Thread *thread) {
    attachment_begun = true;
    threads_lock();
    if (!thread) thread = unused_record();
    find_stack(thread);
    thread->number = attached_count++;
    thread->running = true;
    threads_unlock();
    attached_thread = thread;
    pthread_setspecific(exit_key, thread);
    units_attach();
    return thread;
}

Thread *thread_attach(void) {
    runtime_start();
    return attachment_begun ? attached_thread : attach(NULL);
}

/* Waits for the last round of destructors, since the program's own may run instrumented code. A thread that
 * attaches during those rounds would miss the last, so only threads that we started do wait. */
static void detach(void *record) {
    Thread *thread = record;
    if (destructor_rounds > 1) {
        destructor_rounds--;
        pthread_setspecific(exit_key, thread);
        return;
    }
    heap_detach(thread);
    attached_thread = NULL;
    frame_pool_detach(thread);
    units_detach(thread);
    threads_lock();
    thread->running = false;
    threads_unlock();
}

void threads_start(void) {
    pthread_key_create(&exit_key, detach);
}

/* The other threads stopped at any instruction, so their pools and caches are abandoned. */
void threads_after_fork_in_child(void) {
    for (Thread *thread = threads; thread; thread = thread->next) {
        if (thread == attached_thread || !thread->running) continue;
        units_detach(thread);
        *thread = (Thread){.next = thread->next};
    }
}

static void *run_thread(void *record) {
    Thread *thread = record;
    void *(*routine)(void *) = thread->routine;
    void *argument = thread->argument;
    if (!attachment_begun) attach(thread); /* else a signal handler came first */
    destructor_rounds = PTHREAD_DESTRUCTOR_ITERATIONS - 1;
    __atomic_store_n(&thread->routine, NULL, __ATOMIC_RELEASE);
    return routine(argument);
}

MSAFE_EXPORT int __msafe_pthread_create(pthread_t *handle, const pthread_attr_t *attributes,
                                        void *(*routine)(void *), void *argument) {
    threads_lock();
    Thread *thread = unused_record();
    thread->routine = routine;
    thread->argument = argument;
    threads_unlock();
    int error = pthread_create(handle, attributes, run_thread, thread);
    if (error) __atomic_store_n(&thread->routine, NULL, __ATOMIC_RELEASE);
    return error;
}
