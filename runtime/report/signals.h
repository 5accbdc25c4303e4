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

#endif
