/* tools/msafe/check/output.h: the forms in which an outcome goes to stdout. All are UTF-8: a user's byte that
 * is not is read as Latin-1. */
#ifndef MSAFE_CHECK_OUTPUT_H
#define MSAFE_CHECK_OUTPUT_H

#include "tools/msafe/check/outcome.h"

void print_text(const Outcome *outcome);
void print_json(const Outcome *outcome);
void print_sarif(const Outcome *outcome);

#endif
