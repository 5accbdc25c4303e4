/* runtime/report/record.h: lays a report out as one line of JSON. docs/farms.md gives the format. */
#ifndef MSAFE_RECORD_H
#define MSAFE_RECORD_H

#include "runtime/report/finding.h"
#include "runtime/report/record_version.h"
#include "runtime/report/text.h"

/* Adds a line for the report, or one for each of its leaks. */
void record_report(Text *lines, const Report *report);

#endif
