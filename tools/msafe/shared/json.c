/* tools/msafe/shared/json.c: users' text as JSON strings. */
#include "tools/msafe/shared/json.h"

#include "runtime/report/text.h"
#include "tools/common/fail.h"

#include <stdlib.h>
#include <string.h>

json_t *json_text(const char *text) {
    if (!text) return json_null();
    Text utf8 = text_in(allocated(malloc(2 * strlen(text) + 1)), 2 * strlen(text) + 1);
    while (*text) text_add_utf8(&utf8, next_character(&text));
    json_t *string = allocated(json_string(utf8.bytes));
    free(utf8.bytes);
    return string;
}

void json_print(json_t *document) {
    puts(allocated(json_dumps(allocated(document), JSON_INDENT(2))));
}
