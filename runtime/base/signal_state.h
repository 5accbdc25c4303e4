/* runtime/base/signal_state.h: masks and actions of signals, set without the program's help. */
#ifndef MSAFE_SIGNAL_STATE_H
#define MSAFE_SIGNAL_STATE_H

#include "runtime/base/system.h"

#include <signal.h>

/* glibc's sigaction under a name that no program defines. It supplies the frame that unwinders know. */
int __sigaction(int signal, const struct sigaction *action, struct sigaction *previous);

typedef uint64_t SignalMask;
#define ALL_SIGNALS (~(SignalMask)0)
#define SIGNAL_BIT(signal) ((SignalMask)1 << ((signal) - 1))

/* glibc's signal for setuid, with which a search for leaks stops threads (heap/leak/world.c). */
#define STOP_SIGNAL 33

/* Returns the calling thread's previous mask. */
static inline SignalMask set_blocked_signals(SignalMask blocked) {
    SignalMask previous = 0;
    SYSTEM_CALL(SYS_rt_sigprocmask, SIG_SETMASK, &blocked, &previous, sizeof blocked);
    return previous;
}

static inline void raise_with_default_action(int signal) {
    __sigaction(signal, &(struct sigaction){.sa_handler = SIG_DFL}, NULL);
    SYSTEM_CALL(SYS_tgkill, SYSTEM_CALL(SYS_getpid), SYSTEM_CALL(SYS_gettid), signal);
}

#endif
