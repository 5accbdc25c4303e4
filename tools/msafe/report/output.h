/* tools/msafe/report/output.h: the forms in which merged logs go to stdout. */
#ifndef MSAFE_REPORT_OUTPUT_H
#define MSAFE_REPORT_OUTPUT_H

#include "tools/msafe/report/logs.h"

void print_groups_as_text(const Merger *merger);
void print_groups_as_sarif(const Merger *merger, int status);

#endif
