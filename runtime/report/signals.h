/* runtime/report/signals.h: reports the accesses that the processor refuses. */
#ifndef MSAFE_SIGNALS_H
#define MSAFE_SIGNALS_H

#include "runtime/thread.h"

/* Takes SIGSEGV and SIGBUS where they have their default action. */
void signals_start(void);

/* UBSan's library, which clang links with libFuzzer too, installs handlers of its own over ours. Call this
 * after it has, and before the program can. */
void signals_take_from_ubsan(void);

/* Gives the calling thread a stack on which its own stack's overflow can be reported, unless it has one. */
void signals_attach(Thread *thread);
void signals_detach(const Thread *thread);

/* While this is set, a fault of the calling thread resumes where __builtin_setjmp filled `resume`. */
typedef struct {
    void *resume[5];
    volatile uintptr_t address; /* of the fault */
} FaultRecovery;
extern THREAD_LOCAL FaultRecovery *volatile fault_recovery;

/* Whether the handlers are still ours, so that it will. */
bool faults_can_be_recovered(void);

#endif
