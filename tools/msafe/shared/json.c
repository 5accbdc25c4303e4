/* tools/msafe/shared/json.c: users' text as JSON strings. */
#include "tools/msafe/shared/json.h"

#include "tools/common/fail.h"
#include "tools/common/words.h"

#include <stdlib.h>

json_t *json_text(const char *text) {
    if (!text) return json_null();
    char *utf8 = in_utf8(text);
    json_t *string = allocated(json_string(utf8));
    free(utf8);
    return string;
}

void json_print(json_t *document) {
    puts(allocated(json_dumps(allocated(document), JSON_INDENT(2))));
}
