/* runtime/report/ending.c: ends the process, at once or when the program exits.
 * A vfork child shares all that is here with a parent that lives on, so nobody dies with the lock held, and
 * what concerns one process is tied to its id. */
#include "runtime/report/ending.h"

#include "runtime/base/lock.h"
#include "runtime/base/signal_state.h"
#include "runtime/report/options.h"
#include "runtime/start.h"
#include "runtime/thread.h"

#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

int __cxa_atexit(void (*function)(void *), void *argument, void *module);

static Lock report_lock;
static THREAD_LOCAL bool reporting;
static SignalMask program_mask; /* of the thread that holds the lock */
static long home_process;       /* whose memory this is; zero in a copy of the runtime that is not in use */
static long dying_process;
static THREAD_LOCAL long speaking_process; /* whose last words this thread is in */
static atomic_bool failed;
static void (*_Atomic last_words)(void);

void ending_start(void) {
    report_lock = (Lock){0};
    home_process = SYSTEM_CALL(SYS_getpid);
    dying_process = 0;
    failed = false;
}

void ending_set_last_words(void (*callback)(void)) {
    last_words = callback;
}

static _Noreturn void exit_process(int status) {
    for (;;) SYSTEM_CALL(SYS_exit_group, status);
}

static _Noreturn void die(void) {
    if (options.exitcode.set) exit_process(options.exitcode.value);
    raise_with_default_action(SIGABRT);
    set_blocked_signals(ALL_SIGNALS & ~SIGNAL_BIT(SIGABRT));
    exit_process(128 + SIGABRT); /* the first process of a container survives its own signals */
}

/* An error in the last words cuts them short. */
bool reporting_begin(void) {
    if (reporting) return false;
    if (speaking_process && speaking_process == SYSTEM_CALL(SYS_getpid)) die();
    SignalMask mask = set_blocked_signals(ALL_SIGNALS);
    lock_acquire(&report_lock);
    if (dying_process == SYSTEM_CALL(SYS_getpid)) {
        lock_release(&report_lock);
        for (;;) SYSTEM_CALL(SYS_pause);
    }
    program_mask = mask;
    reporting = true;
    return true;
}

static void unlock(void) {
    reporting = false;
    lock_release(&report_lock);
}

void reporting_end(void) {
    SignalMask mask = program_mask;
    unlock();
    set_blocked_signals(mask);
}

_Noreturn void reporting_end_and_die(void) {
    dying_process = speaking_process = SYSTEM_CALL(SYS_getpid);
    unlock();
    void (*callback)(void) = last_words;
    if (callback) callback();
    die();
}

void fail_at_exit(void) {
    if (!atomic_load_explicit(&failed, memory_order_relaxed)) failed = true;
}

/* Waits for a report that another thread is making, then dies if there has been any. */
static void settle(void) {
    if (home_process != SYSTEM_CALL(SYS_getpid) || speaking_process == home_process || !reporting_begin())
        return;
    if (failed) reporting_end_and_die();
    reporting_end();
}

static void after_all_exit_handlers(void *unused) {
    (void)unused;
    if (home_process == SYSTEM_CALL(SYS_getpid)) runtime_finish();
    if (failed)
        fcloseall(); /* glibc's own last step; unlike fflush, it waits for no thread that is reading */
    settle();
}

/* A handler that is registered while destructors run is called after the last of them, in any module. */
__attribute__((destructor)) static void queue_last_exit_handler(void) {
    if (home_process) __cxa_atexit(after_all_exit_handlers, NULL, NULL);
}

/* These skip the handlers, and are how forked children usually end. */
MSAFE_EXPORT __attribute__((weak)) void _exit(int status) {
    settle();
    exit_process(status);
}

MSAFE_EXPORT __attribute__((weak)) void _Exit(int status) {
    _exit(status);
}
