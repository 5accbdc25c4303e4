/* tools/msafe/check/json_parts.c: counts and inputs as JSON. */
#include "tools/msafe/check/json_parts.h"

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
