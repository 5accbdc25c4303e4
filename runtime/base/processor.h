/* runtime/base/processor.h: whether the runtime's long loops may use wider instructions than x86-64 promises.
 */
#ifndef MSAFE_PROCESSOR_H
#define MSAFE_PROCESSOR_H

#include <stdbool.h>

/* False until the processor is examined, which is always safe. */
extern bool processor_has_avx2;

/* Marks a function that may run only if that is set. */
#define NEEDS_AVX2 __attribute__((target("avx2,popcnt")))

void processor_examine(void);

#endif
