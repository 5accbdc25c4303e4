/* tools/msafe/json.c: users' text as JSON strings, and the parts that both documents have. */
#include "tools/msafe/json.h"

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

json_t *json_counts(const Outcome *outcome) {
    json_t *counts = json_object();
    for (size_t i = 0; i <= STANDING_FAILING; i++)
        json_object_set_new(counts, standing_names[i].name,
                            json_integer((json_int_t)outcome->counts[standing_names[i].standing]));
    return counts;
}

json_t *json_inputs(const Counterexample *example) {
    json_t *inputs = json_array();
    for (const Input *input = example->inputs; input < example->inputs + example->input_count; input++)
        json_array_append_new(inputs, json_pack("{s:o, s:o}", "name", json_text(input->name), "value",
                                                json_text(input->value)));
    return inputs;
}

void json_print(json_t *document) {
    puts(allocated(json_dumps(allocated(document), JSON_INDENT(2))));
}
