/* runtime/verdict.h: what can become of an access's check, and the words that count them. */
#ifndef MSAFE_VERDICT_H
#define MSAFE_VERDICT_H

#include "runtime/abi.h"

typedef enum {
    VERDICT_CHECKED, /* tested where it happens */
    VERDICT_PROVED,  /* nothing is tested at run time */
    VERDICT_MERGED,  /* another access's check covers it */
    VERDICT_HOISTED, /* tested once, outside its loop */
    VERDICT_COUNT,
} Verdict;

#define VERDICTS_FORMAT "%zu accesses, %zu proved, %zu merged, %zu hoisted, %zu checked"
#define VERDICTS_ARGUMENTS(counts)                                                     \
    (counts)[VERDICT_PROVED] + (counts)[VERDICT_MERGED] + (counts)[VERDICT_HOISTED] +  \
        (counts)[VERDICT_CHECKED],                                                     \
        (counts)[VERDICT_PROVED], (counts)[VERDICT_MERGED], (counts)[VERDICT_HOISTED], \
        (counts)[VERDICT_CHECKED]

/* Code that was built with -fmsafe-count adds to these. */
MSAFE_EXPORT extern size_t __msafe_executed[VERDICT_COUNT];

#endif
