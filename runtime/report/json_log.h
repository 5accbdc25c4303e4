/* runtime/report/json_log.h: the file that the option log_json names, which many processes may share. */
#ifndef MSAFE_JSON_LOG_H
#define MSAFE_JSON_LOG_H

#include "runtime/report/finding.h"

/* Says on stderr if it cannot. */
void json_log_append(const Report *report);

#endif
