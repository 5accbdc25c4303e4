/* runtime/thread.h: the threads that the runtime has met. A thread is attached when instrumented code
 * creates it, or else when it first needs the runtime. Records are recycled and never unmapped. */
#ifndef MSAFE_THREAD_H
#define MSAFE_THREAD_H

#include "runtime/abi.h"

#include <stdbool.h>

#define THREAD_LOCAL __thread __attribute__((tls_model("initial-exec")))

typedef struct Thread {
    struct Thread *next;               /* in the list of all records */
    bool running;                      /* false: the record waits for another thread */
    unsigned number;                   /* 0 for the first thread, then in order of attachment */
    int foreign_id;                    /* the kernel's id for a thread that plain code started; else 0 */
    uintptr_t stack_low, stack_high;   /* the thread's own machine stack; empty if it cannot be found */
    uintptr_t thread_pointer;          /* static thread-locals lie just below */
    struct FramePool *frames;          /* frames/pool.c; stays with the record */
    struct ThreadHeap *heap;           /* heap/; stays with the record */
    void *call_notes;                  /* stray/follow.c; stays with the record */
    struct ThreadLocal *thread_locals; /* globals/unit.c */
    struct Thread *next_unused;
    void *signal_stack;    /* report/signals.c; stays with the record */
    void (*routine)(void); /* what the thread is to run; null once it does */
    void *argument;
} Thread;

static inline bool on_stack_of(const Thread *thread, uintptr_t address) {
    return address >= thread->stack_low && address < thread->stack_high;
}

extern THREAD_LOCAL Thread *attached_thread;

/* Starts the runtime if need be. Null in an ifunc resolver, while the thread is being attached, which may
 * allocate, and after it has been detached on its way out. */
Thread *thread_attach(void);

static inline Thread *current_thread(void) {
    return __builtin_expect(attached_thread != NULL, 1) ? attached_thread : thread_attach();
}

/* Returns the list of records. Until it is unlocked no thread attaches or detaches, so the stack of each
 * running one stays mapped. */
Thread *threads_lock(void);
void threads_unlock(void);

/* Retires the threads that ended without being detached. One that first needs the runtime after its key
 * destructors have run does so, as when libc frees memory on its behalf. Call with no lock held. */
void threads_reap(void);

/* Gives the calling thread the next number, and returns it. For the only thread of a forked child. */
unsigned thread_renumber(void);

void threads_start(void);
void threads_after_fork_in_child(void);

#endif
