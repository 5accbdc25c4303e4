/* tools/msafe/shared/json.h: what every output in JSON shares. */
#ifndef MSAFE_JSON_H
#define MSAFE_JSON_H

#include <jansson.h>

/* A string in UTF-8, whatever the bytes; null for null. */
json_t *json_text(const char *text);

void json_print(json_t *document);

#endif
