/* tools/msafe/sarif_output.c: the outcome in SARIF 2.1.0, which editors and code hosts read. */
#include "instrument/excerpt.h"
#include "tools/common/fail.h"
#include "tools/common/words.h"
#include "tools/msafe/json.h"
#include "tools/msafe/output.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#define SCHEMA "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json"
#define WORKING_FOLDER "PWD"

static json_t *uri_of(const char *path) {
    char *uri = allocated(malloc(sizeof "file://" + strlen("%XX") * strlen(path)));
    char *end = stpcpy(uri, path[0] == '/' ? "file://" : "");
    for (const unsigned char *c = (const unsigned char *)path; *c; c++)
        end += sprintf(end, isalnum(*c) || strchr("/-._~", *c) ? "%c" : "%%%02X", *c);
    return json_string(uri);
}

/* A brace would start a placeholder, and a bracket a link. */
static json_t *message_of(const char *text) {
    char *escaped = allocated(malloc(2 * strlen(text) + 1));
    char *end = escaped;
    for (; *text; text++) {
        if (*text == '{' || *text == '}') *end++ = *text;
        if (*text == ']' && text[1] == '(') *end++ = '\\';
        *end++ = *text;
    }
    *end = '\0';
    return json_pack("{s:o}", "text", json_text(escaped));
}

/* SARIF counts characters, and no byte-order mark. */
static int character_column(Location location) {
    size_t length = 0;
    const char *line = excerpt_line(location.file, location.line, &length);
    if (!line || location.column > length) return (int)location.column;
    const char *after_mark = location.line == 1 ? after_prefix(line, UTF8_BYTE_ORDER_MARK) : NULL;
    int column = 1;
    for (const char *at = after_mark ? after_mark : line; at < line + location.column - 1; column++)
        next_character(&at);
    return column;
}

static json_t *location_object(Location location) {
    json_t *artifact = json_pack("{s:o, s:s*}", "uri", uri_of(location.file), "uriBaseId",
                                 location.file[0] == '/' ? NULL : WORKING_FOLDER);
    json_t *region = location.line ? json_pack("{s:i}", "startLine", (int)location.line) : NULL;
    if (region && location.column)
        json_object_set_new(region, "startColumn", json_integer(character_column(location)));
    return json_pack("{s:{s:o, s:o*}, s:[{s:o, s:s}]}", "physicalLocation", "artifactLocation", artifact,
                     "region", region, "logicalLocations", "name", json_text(location.function), "kind",
                     "function");
}

static void add_step(json_t *steps, Location location, const char *text) {
    json_t *place = location_object(location);
    json_object_set_new(place, "message", message_of(text));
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

static json_int_t rule_index(json_t *rules, const Diagnostic *diagnostic) {
    size_t index = 0;
    json_t *rule = NULL;
    json_array_foreach (rules, index, rule)
        if (same_string(json_string_value(json_object_get(rule, "id")), diagnostic->kind))
            return (json_int_t)index;
    const char *description = diagnostic->example ? formatted("Some execution has a %s.", diagnostic->kind)
                                                  : "An access is neither proved safe nor shown to fail.";
    json_array_append_new(rules, json_pack("{s:s, s:o, s:{s:s}}", "id", diagnostic->kind, "shortDescription",
                                           message_of(description), "defaultConfiguration", "level",
                                           severity_of(diagnostic)));
    return (json_int_t)index;
}

static json_t *result_of(json_t *rules, const Diagnostic *diagnostic) {
    json_t *result =
        json_pack("{s:s, s:I, s:s, s:o, s:[o]}", "ruleId", diagnostic->kind, "ruleIndex",
                  rule_index(rules, diagnostic), "level", severity_of(diagnostic), "message",
                  message_of(full_message(diagnostic)), "locations", location_object(diagnostic->location));
    if (diagnostic->example) json_object_update_new(result, example_fields(diagnostic));
    return result;
}

static json_t *invocation_of(const Outcome *outcome) {
    json_t *notes = json_array();
    FOR_EACH (shortfall, outcome->shortfalls)
        json_array_append_new(notes,
                              json_pack("{s:s, s:o}", "level", "note", "message", message_of(*shortfall)));
    return json_pack("{s:b, s:i, s:o}", "executionSuccessful", true, "exitCode", outcome_status(outcome),
                     "toolExecutionNotifications", notes);
}

static json_t *working_folder(void) {
    const char *here = realpath(".", NULL);
    return here ? json_pack("{s:o}", "uri", uri_of(formatted("%s%s", here, here[1] ? "/" : "")))
                : json_object();
}

void print_sarif(const Outcome *outcome) {
    json_t *rules = json_array();
    json_t *results = json_array();
    FOR_EACH (diagnostic, outcome->diagnostics) json_array_append_new(results, result_of(rules, diagnostic));
    json_t *tool =
        json_pack("{s:{s:s, s:s, s:o}}", "driver", "name", "msafe", "version", MSAFE_VERSION, "rules", rules);
    json_t *run = json_pack("{s:o, s:[o], s:{s:o}, s:s, s:o, s:{s:o}}", "tool", tool, "invocations",
                            invocation_of(outcome), "originalUriBaseIds", WORKING_FOLDER, working_folder(),
                            "columnKind", "unicodeCodePoints", "results", results, "properties", "counts",
                            json_counts(outcome));
    json_print(json_pack("{s:s, s:s, s:[o]}", "$schema", SCHEMA, "version", "2.1.0", "runs", run));
}
