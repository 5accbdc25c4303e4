/* tools/msafe/shared/json.c: users' text as JSON strings. */
#include "tools/msafe/shared/json.h"

#include "runtime/report/text.h"
#include "tools/common/fail.h"

#include <stdlib.h>
#include <string.h>

json_t *json_text(const char *text) {
    if (!text) return json_null();
    char *bytes = allocated(malloc(2 * strlen(text) + 1));
    char *out = bytes;
    for (const char *start = text; *text; start = text) {
        uint32_t character = next_character(&text);
        const char pair[] = {(char)(0xc0 | character >> 6), (char)(0x80 | (character & 0x3f))};
        bool is_latin_1 = character >= 0x80 && text == start + 1;
        out = is_latin_1 ? mempcpy(out, pair, sizeof pair) : mempcpy(out, start, (size_t)(text - start));
    }
    json_t *string = allocated(json_stringn(bytes, (size_t)(out - bytes)));
    free(bytes);
    return string;
}

void json_print(json_t *document) {
    puts(allocated(json_dumps(allocated(document), JSON_INDENT(2))));
}
