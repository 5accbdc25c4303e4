/* runtime/thread.c: attaches threads, and detaches them as late as libc allows. */
#include "runtime/thread.h"

#include "runtime/base/lock.h"
#include "runtime/base/own_stack.h"
#include "runtime/base/system.h"
#include "runtime/frames/pool.h"
#include "runtime/globals/unit.h"
#include "runtime/heap/heap.h"
#include "runtime/report/signals.h"
#include "runtime/start.h"

#include <errno.h>
#include <limits.h>
#include <pthread.h>
#include <threads.h>

THREAD_LOCAL Thread *attached_thread;
static THREAD_LOCAL bool attachment_begun;
static THREAD_LOCAL int destructor_rounds;

static Lock lock;
static Thread *threads, *unused_records;
static size_t record_count;
static unsigned attached_count;
static pthread_key_t exit_key;

Thread *threads_lock(void) {
    lock_acquire(&lock);
    return threads;
}

void threads_unlock(void) {
    lock_release(&lock);
}

/* Needs the lock. */
static void recycle(Thread *thread) {
    thread->next_unused = unused_records;
    unused_records = thread;
}

static void retire(Thread *thread) {
    units_detach(thread);
    threads_lock();
    thread->foreign_id = 0;
    thread->running = false;
    recycle(thread);
    threads_unlock();
}

/* libc gives each thread a list of robust futexes, and the kernel drops it before a join can return. The id
 * itself lingers for a moment longer. Returns 1, 0, or minus the error number. */
static long has_robust_list(long id) {
    void *list = NULL;
    size_t size = 0;
    long error = SYSTEM_CALL(SYS_get_robust_list, id, &list, &size);
    return error ? error : list != NULL;
}

static bool has_vanished(const Thread *thread) {
    if (!thread->foreign_id || thread == attached_thread) return false;
    long answer = has_robust_list(thread->foreign_id);
    return answer == 0 || answer == -ESRCH;
}

static Thread *claim_vanished_thread(Thread *first) {
    threads_lock();
    Thread *thread = first;
    while (thread && !has_vanished(thread)) thread = thread->next;
    if (thread) thread->foreign_id = 0;
    threads_unlock();
    return thread;
}

void threads_reap(void) {
    Thread *thread = threads_lock();
    threads_unlock();
    while ((thread = claim_vanished_thread(thread))) retire(thread);
}

/* Needs the lock. Doubling them keeps the walks of threads_reap in proportion. */
static void add_records(void) {
    size_t count = record_count ? record_count : PAGE_BYTES / sizeof(Thread);
    Thread *records = system_map(count * sizeof *records);
    for (size_t i = 0; i < count; i++) {
        records[i].next = threads;
        threads = &records[i];
        recycle(&records[i]);
    }
    record_count += count;
}

/* Returns with the lock held. */
static Thread *lock_unused_record(void) {
    threads_lock();
    if (!unused_records) {
        threads_unlock();
        threads_reap();
        threads_lock();
    }
    if (!unused_records) add_records();
    Thread *thread = unused_records;
    unused_records = thread->next_unused;
    return thread;
}

/* Zero for a thread that is never to be reaped: the main one, or one whose end would not show. */
static int foreign_id(void) {
    long id = SYSTEM_CALL(SYS_gettid);
    return id != SYSTEM_CALL(SYS_getpid) && has_robust_list(id) > 0 ? (int)id : 0;
}

/* `thread` is a record that was set aside for this thread, or null. */
static Thread *attach(Thread *thread) {
    attachment_begun = true;
    if (thread) {
        threads_lock();
    } else {
        thread = lock_unused_record();
        thread->foreign_id = foreign_id();
    }
    Range stack = own_stack();
    thread->stack_low = stack.begin;
    thread->stack_high = stack.end;
    thread->thread_pointer = (uintptr_t)__builtin_thread_pointer();
    thread->number = attached_count++;
    thread->running = true;
    threads_unlock();
    attached_thread = thread;
    pthread_setspecific(exit_key, thread);
    signals_attach(thread);
    units_attach();
    return thread;
}

Thread *thread_attach(void) {
    if (program_is_being_relocated) return NULL;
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
    signals_detach(thread);
    retire(thread);
}

unsigned thread_renumber(void) {
    if (attached_thread) attached_thread->number = attached_count;
    return attached_count++;
}

void threads_start(void) {
    pthread_key_create(&exit_key, detach);
}

/* The other threads stopped at any instruction, so their pools and caches are abandoned. */
void threads_after_fork_in_child(void) {
    if (attached_thread) attached_thread->foreign_id = 0;
    for (Thread *thread = threads; thread; thread = thread->next) {
        if (thread == attached_thread || !(thread->running || thread->routine)) continue;
        units_detach(thread);
        *thread = (Thread){.next = thread->next, .signal_stack = thread->signal_stack};
        recycle(thread);
    }
}

typedef void Routine(void);

static Thread *set_aside(Routine *routine, void *argument) {
    (void)current_thread(); /* or a signal handler could attach us while we hold the lock */
    Thread *thread = lock_unused_record();
    thread->routine = routine;
    thread->argument = argument;
    threads_unlock();
    return thread;
}

static Routine *take_routine(Thread *thread) {
    return __atomic_exchange_n(&thread->routine, NULL, __ATOMIC_ACQ_REL);
}

static void put_back(Thread *thread) {
    threads_lock();
    take_routine(thread);
    recycle(thread);
    threads_unlock();
}

static Routine *begin_thread(Thread *thread, void **argument) {
    *argument = thread->argument;
    Routine *routine = thread->routine;
    if (attachment_begun) /* a signal handler came first */
        put_back(thread);
    else
        take_routine(attach(thread));
    destructor_rounds = PTHREAD_DESTRUCTOR_ITERATIONS - 1;
    return routine;
}

static void *run_posix_thread(void *record) {
    void *argument = NULL;
    Routine *routine = begin_thread(record, &argument);
    return ((void *(*)(void *))routine)(argument);
}

static int run_c11_thread(void *record) {
    void *argument = NULL;
    Routine *routine = begin_thread(record, &argument);
    return ((thrd_start_t)routine)(argument);
}

MSAFE_EXPORT int __msafe_pthread_create(pthread_t *handle, const pthread_attr_t *attributes,
                                        void *(*routine)(void *), void *argument) {
    Thread *thread = set_aside((Routine *)routine, argument);
    int error = pthread_create(handle, attributes, run_posix_thread, thread);
    if (error) put_back(thread);
    return error;
}

MSAFE_EXPORT int __msafe_thrd_create(thrd_t *handle, thrd_start_t routine, void *argument) {
    Thread *thread = set_aside((Routine *)routine, argument);
    int result = thrd_create(handle, run_c11_thread, thread);
    if (result != thrd_success) put_back(thread);
    return result;
}
