/* instrument/shared/remark.c: a record is a fixed number of terminated fields, so no name needs escaping. */
#include "instrument/shared/remark.h"

#include "runtime/report/text.h"

#include <string.h>

const char *verdict_name(Verdict verdict) {
    static const char *const names[] = {[VERDICT_CHECKED] = "checked",
                                        [VERDICT_PROVED] = "proved",
                                        [VERDICT_MERGED] = "merged",
                                        [VERDICT_HOISTED] = "hoisted"};
    return names[verdict];
}

void remark_write(FILE *stream, const Remark *remark) {
    const char *texts[] = {remark->folder, remark->file,   remark->function, remark->origin,
                           remark->access, remark->prover, remark->reason};
    for (size_t i = 0; i < sizeof texts / sizeof *texts; i++) fprintf(stream, "%s%c", texts[i], 0);
    fprintf(stream, "%u%c%u%c%u%c", remark->line, 0, remark->is_approximate ? 0 : remark->column, 0,
            remark->verdict, 0);
}

bool remark_read(const char **cursor, const char *end, Remark *remark) {
    const char *line = NULL, *column = NULL, *verdict = NULL;
    const char **fields[] = {&remark->folder, &remark->file,   &remark->function, &remark->origin,
                             &remark->access, &remark->prover, &remark->reason,   &line,
                             &column,         &verdict};
    for (size_t i = 0; i < sizeof fields / sizeof *fields; i++) {
        const char *terminator = memchr(*cursor, 0, (size_t)(end - *cursor));
        if (!terminator) return false;
        *fields[i] = *cursor;
        *cursor = terminator + 1;
    }
    remark->line = (unsigned)next_number(&line, 10);
    remark->column = (unsigned)next_number(&column, 10);
    remark->verdict = (Verdict)next_number(&verdict, 10);
    return remark->verdict < VERDICT_COUNT;
}
