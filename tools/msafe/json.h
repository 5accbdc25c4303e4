/* tools/msafe/json.h: what the two outputs in JSON share. */
#ifndef MSAFE_CHECK_JSON_H
#define MSAFE_CHECK_JSON_H

#include "tools/msafe/outcome.h"

#include <jansson.h>

/* A string in UTF-8, whatever the bytes; null for null. */
json_t *json_text(const char *text);

json_t *json_counts(const Outcome *outcome);
json_t *json_inputs(const Counterexample *example);

void json_print(json_t *document);

#endif
