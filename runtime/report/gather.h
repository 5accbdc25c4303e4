/* runtime/report/gather.h: learns everything that a report says. */
#ifndef MSAFE_GATHER_H
#define MSAFE_GATHER_H

#include "runtime/report/finding.h"

/* Runs on the thread that made the finding. The report lives in the arena. */
const Report *gather_report(const Finding *finding);

/* Only the stack of the error, with symbols whatever the options say. */
const Stack *gather_error_stack(const Finding *finding);

/* Likewise, the stacks of the first MAX_LEAK_STACKS leaks. */
const Stack *gather_leak_stacks(const Leak *leaks, size_t count);

#endif
