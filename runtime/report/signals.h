/* runtime/report/signals.h: reports the accesses that the processor refuses. */
#ifndef MSAFE_SIGNALS_H
#define MSAFE_SIGNALS_H

/* Takes SIGSEGV and SIGBUS where they have their default action. */
void signals_start(void);

#endif
