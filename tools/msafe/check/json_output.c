/* tools/msafe/check/json_output.c: the outcome as docs/verifier.md describes it. */
#include "tools/msafe/check/json_parts.h"
#include "tools/msafe/check/output.h"

/* It goes up when a field is removed or changes its meaning. */
enum { SCHEMA_VERSION = 1 };

static json_t *located(Location location, const char *message) {
    return json_pack("{s:o, s:i, s:i, s:o, s:o}", "file", json_text(location.file), "line",
                     (int)location.line, "column", (int)location.column, "function",
                     json_text(location.function), "message", json_text(message));
}

static json_t *example_fields(const Diagnostic *diagnostic) {
    const Counterexample *example = diagnostic->example;
    json_t *steps = json_array();
    for (const Step *step = example->steps; step < example->steps + example->step_count; step++)
        json_array_append_new(steps, located(location_of(step->at), step->text));
    return json_pack("{s:o, s:o, s:b, s:o, s:o}", "inputs", json_inputs(example), "steps", steps,
                     "replayable", example->replayable, "witness", json_text(diagnostic->witness), "refutes",
                     json_text(diagnostic->claim->refuted));
}

static json_t *diagnostic_object(const Diagnostic *diagnostic) {
    json_t *object = json_pack("{s:s, s:s}", "severity", severity_of(diagnostic), "kind", diagnostic->kind);
    json_object_update_new(object, located(diagnostic->location, diagnostic->message));
    if (diagnostic->example) json_object_update_new(object, example_fields(diagnostic));
    return object;
}

void print_json(const Outcome *outcome) {
    json_t *diagnostics = json_array();
    json_t *notes = json_array();
    FOR_EACH (diagnostic, outcome->diagnostics)
        json_array_append_new(diagnostics, diagnostic_object(diagnostic));
    FOR_EACH (shortfall, outcome->shortfalls) json_array_append_new(notes, json_text(*shortfall));
    json_print(json_pack("{s:i, s:i, s:o, s:o, s:o}", "version", SCHEMA_VERSION, "status",
                         outcome_status(outcome), "counts", json_counts(outcome), "diagnostics", diagnostics,
                         "notes", notes));
}
