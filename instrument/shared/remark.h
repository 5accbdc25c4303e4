/* instrument/shared/remark.h: what became of one access, and the records that carry that to `msafe explain`.
 */
#ifndef MSAFE_REMARK_H
#define MSAFE_REMARK_H

#include "runtime/verdict.h"

#include <stdbool.h>
#include <stdio.h>

/* No string is null. */
typedef struct Remark {
    const char *folder, *file; /* a relative file is in the folder; the file is empty if unknown */
    unsigned line, column;     /* zero if unknown */
    bool is_approximate;       /* the place is a neighbour's, so a record has no column */
    const char *function;      /* of the optimized code */
    const char *origin;        /* the function in whose source the access is written */
    const char *access;        /* "4-byte read by memcpy" */
    Verdict verdict;
    const char *prover, *reason; /* either may be empty */
    size_t order;                /* keeps sorts stable; no part of a record */
} Remark;

/* "proved", "merged", "hoisted" or "checked". */
const char *verdict_name(Verdict verdict);

void remark_write(FILE *stream, const Remark *remark);

/* Reads the record at the cursor, into which the strings then point. False unless a whole one is there. */
bool remark_read(const char **cursor, const char *end, Remark *remark);

#endif
