/* tools/msafe/database.c: an entry's `file` says what is compiled, and its command only how. */
#include "tools/msafe/database.h"

#include "tools/common/fail.h"
#include "tools/common/response_file.h"
#include "tools/common/shell.h"
#include "tools/common/text_file.h"

#include <jansson.h>
#include <libgen.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

/* ---- Bytes ---- */

/* Build tools copy file names as they are, and JSON is UTF-8. So a byte that is not goes through the parser
 * as one of the private characters from U+F780, whose last two bytes hold its low seven bits. */
enum { CARRIER_LEAD = 0xef, CARRIER_MIDDLE = 0x9e, CONTINUATION = 0x80, LOW_BITS = 0x3f, CARRIER_BYTES = 3 };

static char *with_carriers(const char *text) {
    char *result = allocated(malloc(CARRIER_BYTES * strlen(text) + 1));
    char *out = result;
    for (const char *start = text; *text; start = text) {
        uint32_t character = next_character(&text);
        const char carrier[] = {(char)CARRIER_LEAD, (char)(CARRIER_MIDDLE | (character >> 6 & 1)),
                                (char)(CONTINUATION | (character & LOW_BITS))};
        bool is_stray = character >= CONTINUATION && text == start + 1;
        out = is_stray ? mempcpy(out, carrier, sizeof carrier) : mempcpy(out, start, (size_t)(text - start));
    }
    *out = '\0';
    return result;
}

static char *without_carriers(const char *text) {
    char *result = allocated(malloc(strlen(text) + 1));
    char *out = result;
    for (const unsigned char *in = (const unsigned char *)text; *in;) {
        bool carries = in[0] == CARRIER_LEAD && (in[1] & ~1) == CARRIER_MIDDLE;
        *out++ = (char)(carries ? CONTINUATION | (in[1] & 1) << 6 | (in[2] & LOW_BITS) : in[0]);
        in += carries ? CARRIER_BYTES : 1;
    }
    *out = '\0';
    return result;
}

/* ---- Entries ---- */

typedef struct {
    const char *path, *folder; /* of the database */
    const char *text;
    size_t index;
    json_t *entry;
} Reader;

/* The parser keeps no positions, so the entries of the valid text are counted again. */
static unsigned line_of_entry(const Reader *reader) {
    const char *at = strchr(reader->text, '[') + 1;
    for (size_t i = 0; i < reader->index; i++) {
        json_error_t end;
        json_decref(json_loads(at, JSON_DISABLE_EOF_CHECK | JSON_DECODE_ANY, &end));
        at = strchr(at + end.position, ',') + 1;
    }
    at += strspn(at, " \t\r\n");
    unsigned line = 1;
    for (const char *c = reader->text; c < at; c++) line += *c == '\n';
    return line;
}

static __attribute__((noreturn)) void reject(const Reader *reader, const char *cause) {
    fail("%s:%u: entry %zu %s", reader->path, line_of_entry(reader), reader->index + 1, cause);
}

static const char *text_of(const Reader *reader, const char *key) {
    const char *text = json_string_value(json_object_get(reader->entry, key));
    if (!text || !*text) reject(reader, formatted("needs a string as its \"%s\"", key));
    return without_carriers(text);
}

static Words command_of(const Reader *reader) {
    Words words = {0};
    json_t *arguments = json_object_get(reader->entry, "arguments");
    if (!arguments && !json_object_get(reader->entry, "command"))
        reject(reader, "has neither \"command\" nor \"arguments\"");
    if (!arguments && !shell_split(&words, text_of(reader, "command")))
        reject(reader, "has a quote in its \"command\" that is never closed");
    for (size_t i = 0; i < json_array_size(arguments); i++) {
        const char *word = json_string_value(json_array_get(arguments, i));
        if (!word) reject(reader, "needs a list of strings as its \"arguments\"");
        words_add(&words, without_carriers(word));
    }
    if (!words.count) reject(reader, "needs a command, or a list of strings as its \"arguments\"");
    return words;
}

static const char *real_path(const char *path) {
    const char *real = realpath(path, NULL);
    return real ? real : path;
}

/* The compiler's name, and a launcher's, are read as files, and none of those counts. */
static Source source_of(Arena *arena, const Reader *reader, const char *folder, Compilation *given) {
    Words command = command_of(reader);
    Words words = {0};
    for (size_t i = 1; i < command.count; i++) response_file_expand(&words, command.at[i], folder);
    Compilation own = compilation_parse(arena, words, folder);
    const char *file = text_of(reader, "file");
    Source source = source_named(file, folder, "none");
    FOR_EACH (named, own.sources)
        if (same_string(real_path(path_from(folder, named->path)), real_path(path_from(folder, file))))
            source = *named;
    source.flags = own.flags;
    words_add_all(&source.flags, given->flags.at, given->flags.count);
    given->subobject &= own.subobject;
    return source;
}

/* ---- The whole ---- */

static bool is_folder(const char *path) {
    struct stat status;
    return stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

static json_t *read_entries(Reader *reader, const char *path) {
    reader->path = is_folder(path) ? formatted("%s/compile_commands.json", path) : path;
    reader->folder = real_path(dirname(formatted("%s", reader->path)));
    const char *text = text_file_read(reader->path, "compilation database");
    if (!text)
        fail("there is no '%s'; CMake writes one with -DCMAKE_EXPORT_COMPILE_COMMANDS=ON", reader->path);
    reader->text = with_carriers(text);
    json_error_t error;
    json_t *entries = json_loads(reader->text, JSON_DECODE_ANY, &error);
    if (!entries) fail("%s:%d:%d: not valid JSON: %s", reader->path, error.line, error.column, error.text);
    if (!json_is_array(entries))
        fail("%s:1: a compilation database is a list of entries, in [ ]", reader->path);
    return entries;
}

/* `used` notes which of the filters have let a file through. */
static bool passes(const char *file, Words filters, bool *used) {
    bool passed = !filters.count;
    for (size_t i = 0; i < filters.count; i++) {
        const char *rest = after_prefix(file, filters.at[i]);
        if (rest && (!*rest || *rest == '/')) passed = used[i] = true;
    }
    return passed;
}

SourceList database_sources(Arena *arena, const char *path, Compilation *given) {
    Reader reader = {0};
    json_t *entries = read_entries(&reader, path);
    Words filters = {0};
    FOR_EACH (source, given->sources) words_add(&filters, real_path(source->path));
    bool *used = NEW_ARRAY(arena, bool, filters.count + 1);
    json_t *seen = allocated(json_object());
    SourceList sources = {0};
    json_array_foreach (entries, reader.index, reader.entry) {
        if (!json_is_object(reader.entry)) reject(&reader, "is not an object, in { }");
        const char *folder = real_path(path_from(reader.folder, text_of(&reader, "directory")));
        const char *file = real_path(path_from(folder, text_of(&reader, "file")));
        if (!passes(file, filters, used) || json_object_get(seen, file)) continue;
        if (!is_folder(folder))
            reject(&reader, formatted("names the folder '%s', which is not there", folder));
        json_object_set_new_nocheck(seen, file, json_true());
        APPEND(arena, sources, source_of(arena, &reader, folder, given));
    }
    for (size_t i = 0; i < filters.count; i++)
        if (!used[i]) fail("'%s' has no entry for '%s'", reader.path, given->sources.items[i].path);
    if (!sources.count) fail("'%s' has no entries", reader.path);
    return sources;
}
