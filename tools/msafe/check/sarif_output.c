/* tools/msafe/check/sarif_output.c: the outcome in SARIF, with each counterexample as a code flow. */
#include "tools/common/words.h"
#include "tools/msafe/check/json_parts.h"
#include "tools/msafe/check/output.h"
#include "tools/msafe/shared/sarif.h"

static void add_step(json_t *steps, Location location, const char *text) {
    json_t *place = sarif_location(location, 0);
    json_object_set_new(place, "message", sarif_message(text));
    json_array_append_new(steps, json_pack("{s:o}", "location", place));
}

static json_t *example_fields(const Diagnostic *diagnostic) {
    const Counterexample *example = diagnostic->example;
    json_t *steps = json_array();
    for (const Step *step = example->steps; step < example->steps + example->step_count; step++)
        add_step(steps, location_of(step->at), step->text);
    add_step(steps, diagnostic->location, diagnostic->message);
    return json_pack("{s:[{s:[{s:o}]}], s:{s:o, s:o, s:o}}", "codeFlows", "threadFlows", "locations", steps,
                     "properties", "inputs", json_inputs(example), "witness", json_text(diagnostic->witness),
                     "refutes", json_text(diagnostic->claim->refuted));
}

/* A viewer may show nothing but the message, so it has the inputs too. */
static const char *full_message(const Diagnostic *diagnostic) {
    const Counterexample *example = diagnostic->example;
    const char *text = diagnostic->message;
    for (size_t i = 0; example && i < example->input_count; i++)
        text = formatted("%s, %s%s = %s", text, i ? "" : "with ", example->inputs[i].name,
                         example->inputs[i].value);
    return diagnostic->claim->refuted ? formatted("%s; %s", text, refutation_of(diagnostic)) : text;
}

static SarifRule rule_of(const Diagnostic *diagnostic) {
    const char *description = diagnostic->example ? formatted("Some execution has a %s.", diagnostic->kind)
                                                  : "An access is neither proved safe nor shown to fail.";
    return (SarifRule){diagnostic->kind, description, severity_of(diagnostic)};
}

void print_sarif(const Outcome *outcome) {
    Sarif sarif = {0};
    FOR_EACH (diagnostic, outcome->diagnostics) {
        json_t *result = sarif_add_result(&sarif, rule_of(diagnostic), full_message(diagnostic),
                                          sarif_location(diagnostic->location, 0));
        if (diagnostic->example) json_object_update_new(result, example_fields(diagnostic));
    }
    sarif_print(&sarif, outcome_status(outcome), outcome->shortfalls.items, outcome->shortfalls.count,
                json_pack("{s:o}", "counts", json_counts(outcome)));
}
