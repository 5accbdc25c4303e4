/* tools/msafe/shared/sarif.c: the parts of a SARIF log. Users' text stays text in its messages and URIs. */
#include "tools/msafe/shared/sarif.h"

#include "instrument/shared/excerpt.h"
#include "runtime/report/source.h"
#include "tools/common/fail.h"
#include "tools/common/words.h"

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
    json_t *string = json_string(uri);
    free(uri);
    return string;
}

/* A brace would start a placeholder, and a bracket a link. */
json_t *sarif_message(const char *text) {
    char *escaped = allocated(malloc(2 * strlen(text) + 1));
    char *end = escaped;
    for (; *text; text++) {
        if (*text == '{' || *text == '}') *end++ = *text;
        if (*text == ']' && text[1] == '(') *end++ = '\\';
        *end++ = *text;
    }
    *end = '\0';
    json_t *message = json_pack("{s:o}", "text", json_text(escaped));
    free(escaped);
    return message;
}

static unsigned character_in_file(Location location) {
    size_t length = 0;
    const char *line = excerpt_line(location.file, location.line, &length);
    return line ? source_character_column(line, length, location.column) : location.column;
}

static json_t *physical_location(Location location, unsigned character) {
    json_t *artifact = json_pack("{s:o, s:s*}", "uri", uri_of(location.file), "uriBaseId",
                                 location.file[0] == '/' ? NULL : WORKING_FOLDER);
    json_t *region = location.line ? json_pack("{s:I}", "startLine", (json_int_t)location.line) : NULL;
    if (region && location.column)
        json_object_set_new(region, "startColumn",
                            json_integer(character ? character : character_in_file(location)));
    return json_pack("{s:o, s:o*}", "artifactLocation", artifact, "region", region);
}

json_t *sarif_location(Location location, unsigned character) {
    json_t *logical = location.function ? json_pack("[{s:o, s:s}]", "name", json_text(location.function),
                                                    "kind", "function")
                                        : NULL;
    return json_pack("{s:o*, s:o*}", "physicalLocation",
                     location.file ? physical_location(location, character) : NULL, "logicalLocations",
                     logical);
}

static json_t *list_in(json_t **list) {
    if (!*list) *list = allocated(json_array());
    return *list;
}

static json_int_t rule_index(json_t *rules, SarifRule wanted) {
    size_t index = 0;
    json_t *rule = NULL;
    json_array_foreach (rules, index, rule)
        if (same_string(json_string_value(json_object_get(rule, "id")), wanted.id)) return (json_int_t)index;
    json_array_append_new(rules, json_pack("{s:s, s:o, s:{s:s}}", "id", wanted.id, "shortDescription",
                                           sarif_message(wanted.description), "defaultConfiguration", "level",
                                           wanted.level));
    return (json_int_t)index;
}

json_t *sarif_add_result(Sarif *sarif, SarifRule rule, const char *message, json_t *location) {
    json_t *result = json_pack("{s:s, s:I, s:s, s:o, s:[o]}", "ruleId", rule.id, "ruleIndex",
                               rule_index(list_in(&sarif->rules), rule), "level", rule.level, "message",
                               sarif_message(message), "locations", location);
    json_array_append_new(list_in(&sarif->results), result);
    return result;
}

static json_t *invocation_of(int status, const char *const *notes, size_t count) {
    json_t *notifications = json_array();
    for (size_t i = 0; i < count; i++)
        json_array_append_new(notifications,
                              json_pack("{s:s, s:o}", "level", "note", "message", sarif_message(notes[i])));
    return json_pack("{s:b, s:i, s:o}", "executionSuccessful", true, "exitCode", status,
                     "toolExecutionNotifications", notifications);
}

static json_t *working_folder(void) {
    const char *here = realpath(".", NULL);
    return here ? json_pack("{s:o}", "uri", uri_of(formatted("%s%s", here, here[1] ? "/" : "")))
                : json_object();
}

void sarif_print(Sarif *sarif, int status, const char *const *notes, size_t note_count, json_t *properties) {
    json_t *tool = json_pack("{s:{s:s, s:s, s:o}}", "driver", "name", "msafe", "version", MSAFE_VERSION,
                             "rules", list_in(&sarif->rules));
    json_t *run = json_pack("{s:o, s:[o], s:{s:o}, s:s, s:o, s:o}", "tool", tool, "invocations",
                            invocation_of(status, notes, note_count), "originalUriBaseIds", WORKING_FOLDER,
                            working_folder(), "columnKind", "unicodeCodePoints", "results",
                            list_in(&sarif->results), "properties", properties);
    json_print(json_pack("{s:s, s:s, s:[o]}", "$schema", SCHEMA, "version", "2.1.0", "runs", run));
}
