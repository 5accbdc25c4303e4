/* tools/msafe/report/entry.c: checks the type of each field that is used, and passes over the others, which a
 * later msafe may have added. */
#include "tools/msafe/report/entry.h"

#include "runtime/report/record_version.h"

#include <fnmatch.h>
#include <stdlib.h>
#include <string.h>

void simplify_path(char *path) {
    char *base = path + (path[0] == '/'), *out = base;
    for (const char *in = base; *in;) {
        size_t length = strcspn(in, "/"), whole = length + (in[length] == '/');
        bool is_parent = length == 2 && after_prefix(in, "..");
        if (is_parent && out > base) {
            for (out--; out > base && out[-1] != '/';) out--;
        } else if (length && !(length == 1 && *in == '.')) {
            out = (char *)memmove(out, in, whole) + whole;
            if (is_parent) base = out;
        }
        in += whole;
    }
    *out = '\0';
}

static const char *path_from_roots(Arena *arena, const char *given, Words roots) {
    char *path = arena_print(arena, "%s", given);
    simplify_path(path);
    for (size_t i = 0; i < roots.count; i++)
        for (char *slash = strchr(path, '/'); slash; slash = strchr(slash + 1, '/')) {
            *slash = '\0';
            bool matches = same_string(roots.at[i], path) || fnmatch(roots.at[i], path, FNM_PATHNAME) == 0;
            *slash = '/';
            if (matches) return slash + 1;
        }
    return path;
}

static const char *misfit(Entry *entry, const char *what, const json_error_t *error) {
    return arena_print(&entry->arena, "not %s: %s", what, error->text);
}

static const char *add_frame(Entry *entry, LoggedStack *stack, json_t *json, Words roots) {
    LoggedFrame frame = {0};
    json_int_t line = 0, column = 0, character = 0;
    int blamed = false;
    json_error_t error;
    if (json_unpack_ex(json, &error, 0, "{s:s, s?s, s?s, s?s, s?I, s?I, s?I, s?b}", "offset", &frame.offset,
                       "module", &frame.module, "function", &frame.location.function, "file",
                       &frame.location.file, "line", &line, "column", &column, "character", &character,
                       "blamed", &blamed))
        return misfit(entry, "a frame", &error);
    if ((uint64_t)(line | column | character) > UINT32_MAX) return "a frame's line or column is out of range";
    frame.location.line = (unsigned)line;
    frame.location.column = (unsigned)column;
    frame.character = (unsigned)character;
    if (frame.location.file) frame.location.file = path_from_roots(&entry->arena, frame.location.file, roots);
    if (blamed) stack->blamed = stack->frames.count;
    APPEND(&entry->arena, stack->frames, frame);
    return NULL;
}

static const char *add_stack(Entry *entry, json_t *json, Words roots) {
    LoggedStack stack = {0};
    json_t *frames = NULL;
    json_error_t error;
    if (json_unpack_ex(json, &error, 0, "{s:s, s:o}", "role", &stack.role, "frames", &frames))
        return misfit(entry, "a stack", &error);
    if (!json_array_size(frames)) return "a stack has no list of frames";
    for (size_t i = 0; i < json_array_size(frames); i++) {
        const char *problem = add_frame(entry, &stack, json_array_get(frames, i), roots);
        if (problem) return problem;
    }
    APPEND(&entry->arena, entry->stacks, stack);
    return NULL;
}

/* An editor may have saved the log in Latin-1. */
static json_t *load(Arena *arena, const char *line, size_t length, json_error_t *error) {
    json_t *json = json_loadb(line, length, 0, error);
    if (json || json_error_code(error) != json_error_invalid_utf8) return json;
    char *utf8 = in_utf8(arena_print(arena, "%.*s", (int)length, line));
    json = json_loads(utf8, 0, error);
    free(utf8);
    return json;
}

const char *entry_parse(Entry *entry, const char *line, size_t length, Words roots) {
    json_error_t error;
    *entry = (Entry){0};
    entry->json = load(&entry->arena, line, length, &error);
    if (!entry->json) return misfit(entry, "valid JSON", &error);
    json_int_t version = 0;
    json_t *stacks = NULL, *command = NULL;
    if (json_unpack_ex(entry->json, &error, 0, "{s:I}", "version", &version))
        return misfit(entry, "a report", &error);
    if (version < 1 || version > RECORD_VERSION)
        return arena_print(&entry->arena, "its format is version %lld, and this msafe reads up to %d",
                           version, RECORD_VERSION);
    if (json_unpack_ex(entry->json, &error, 0, "{s:s, s:s, s:o, s?s, s?s, s?s, s?s, s?I, s?o, s?b}", "kind",
                       &entry->kind, "message", &entry->message, "stacks", &stacks, "text", &entry->text,
                       "host", &entry->host, "program", &entry->program, "directory", &entry->directory,
                       "time", &entry->time, "command", &command, "stack_overflow",
                       &entry->is_stack_overflow))
        return misfit(entry, "a report", &error);
    if (!json_is_array(stacks) || (command && !json_is_array(command)))
        return "its stacks or its command are not a list";
    for (size_t i = 0; i < json_array_size(command); i++) {
        const char *word = json_string_value(json_array_get(command, i));
        if (!word) return "its command is not a list of strings";
        APPEND(&entry->arena, entry->command, word);
    }
    const char *problem = NULL;
    for (size_t i = 0; !problem && i < json_array_size(stacks); i++)
        problem = add_stack(entry, json_array_get(stacks, i), roots);
    return problem;
}

void entry_release(Entry *entry) {
    json_decref(entry->json);
    arena_release(&entry->arena);
}

const char *frame_text(Arena *arena, const LoggedFrame *frame) {
    Location at = frame->location;
    const char *text = at.file;
    if (!text)
        text = frame->module ? arena_print(arena, "%s+%s", basename(frame->module), frame->offset)
                             : frame->offset;
    if (at.file && at.line) text = arena_print(arena, "%s:%u", text, at.line);
    if (at.file && at.line && at.column) text = arena_print(arena, "%s:%u", text, at.column);
    return at.function ? arena_print(arena, "%s in %s", text, at.function) : text;
}
