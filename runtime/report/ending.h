/* runtime/report/ending.h: how a process that has had an error ends, and the lock that orders reports. */
#ifndef MSAFE_ENDING_H
#define MSAFE_ENDING_H

#include <stdbool.h>

/* For a process that has just begun, by exec or by fork, and so has had no error. */
void ending_start(void);

/* One thread reports at a time, with all signals blocked, and the process does not exit meanwhile.
 * Returns false, without the lock, if the calling thread is already reporting. */
bool reporting_begin(void);
void reporting_end(void);
_Noreturn void reporting_end_and_die(void);

/* Sets what is called between a report and the death that follows it. A fuzzer saves its input there. */
void ending_set_last_words(void (*callback)(void));

/* Makes the process fail when it exits. Cheap to repeat. */
void fail_at_exit(void);

#endif
