/* tools/msafe/check/json_parts.h: what an outcome's JSON and SARIF both have. */
#ifndef MSAFE_CHECK_JSON_PARTS_H
#define MSAFE_CHECK_JSON_PARTS_H

#include "tools/msafe/check/outcome.h"
#include "tools/msafe/shared/json.h"

json_t *json_counts(const Outcome *outcome);
json_t *json_inputs(const Counterexample *example);

#endif
