/* tools/msafe/report/logs.h: finds logs and reads them. */
#ifndef MSAFE_REPORT_LOGS_H
#define MSAFE_REPORT_LOGS_H

#include "tools/msafe/report/groups.h"

typedef struct {
    Groups groups;
    Words roots;
    size_t bad_lines;
    Words complaints; /* "FILE:LINE: cause", for the first few of those in each log */
    json_t *seen;     /* the real paths of the logs that have been read */
} Merger;

/* `path` is a log, "-" for stdin, or a folder, which stands for the *.jsonl files below it. A log counts
 * once, however often it is named. A line that is no entry is passed over, and complained of. */
void merge_logs(Merger *merger, const char *path);

#endif
