/* runtime/base/processor.h: which instructions the runtime may use beyond what x86-64 promises. */
#ifndef MSAFE_PROCESSOR_H
#define MSAFE_PROCESSOR_H

#include <stdbool.h>

/* False until the processor is examined, which is always safe. */
extern bool processor_has_avx2;

/* Marks a function that may run only if that is set. */
#define NEEDS_AVX2 __attribute__((target("avx2,popcnt")))

/* Tells check/entry.S how to save the vector registers. */
extern int processor_has_xsave;

void processor_examine(void);

#endif
