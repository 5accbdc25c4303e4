/* tools/msafe/shared/database.c: an entry's `file` says what is compiled, and its command only how. */
#include "tools/msafe/shared/database.h"

#include "runtime/report/decode.h"
#include "tools/common/fail.h"
#include "tools/common/response_file.h"
#include "tools/common/shell.h"
#include "tools/common/text_file.h"

#include <jansson.h>
#include <libgen.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { MAX_MEGABYTES = 512 };

/* ---- Bytes ---- */

/* JSON is Unicode, but a file's name is bytes. Where they are not UTF-8, CMake copies them as they are, and
 * tools in Python write \udc80 to \udcff. The parser takes neither, so such a byte goes through it as a
 * private character, this far above its value. */
enum { CARRIERS = 0xf700, PYTHON_ESCAPES = 0xdc00, FIRST_HIGH_BYTE = 0x80, CARRIER_BYTES = 3 };

static bool is_high_byte(uint32_t value) {
    return value >= FIRST_HIGH_BYTE && value <= UINT8_MAX;
}

/* The value of the \uXXXX here; 0 if there is none. */
static uint32_t escaped_unit(const char *at) {
    char digits[sizeof "XXXX"] = "";
    if (after_prefix(at, "\\u")) memcpy(digits, at + 2, strnlen(at + 2, sizeof digits - 1));
    return strspn(digits, "0123456789abcdefABCDEF") == sizeof digits - 1 ? (uint32_t)strtoul(digits, NULL, 16)
                                                                         : 0;
}

/* Steps over an escape. Returns the byte that it stands for, if it is one of Python's, or else 0. */
static uint32_t take_escape(const char **cursor) {
    enum { UNIT_BYTES = sizeof "\\uXXXX" - 1, FIRST_SURROGATE = 0xd800 };
    uint32_t unit = escaped_unit(*cursor);
    if (!unit) {
        *cursor += (*cursor)[1] == '\\' ? 2 : 1;
        return 0;
    }
    *cursor += UNIT_BYTES;
    if (unit >= FIRST_SURROGATE && unit < PYTHON_ESCAPES && escaped_unit(*cursor)) *cursor += UNIT_BYTES;
    return is_high_byte(unit - PYTHON_ESCAPES) ? unit - PYTHON_ESCAPES : 0;
}

static Text text_with_room(size_t length) {
    return text_in(allocated(malloc(length + 1)), length + 1);
}

/* A character that looks like a carrier is itself carried, byte by byte. */
static char *with_carriers(const char *text) {
    Text result = text_with_room(CARRIER_BYTES * strlen(text));
    for (const char *start = text; *text; start = text) {
        bool is_escape = *text == '\\';
        uint32_t value = is_escape ? take_escape(&text) : next_character(&text);
        if (is_high_byte(value) && (is_escape || text == start + 1))
            text_add_utf8(&result, CARRIERS + value);
        else if (is_high_byte(value - CARRIERS))
            while (start < text) text_add_utf8(&result, CARRIERS + (unsigned char)*start++);
        else
            while (start < text) text_add_byte(&result, (unsigned char)*start++);
    }
    return result.bytes;
}

static char *without_carriers(const char *text, bool as_latin_1) {
    Text result = text_with_room(strlen(text));
    while (*text) {
        uint32_t character = next_character(&text);
        bool carries = is_high_byte(character - CARRIERS);
        if (carries && !as_latin_1)
            text_add_byte(&result, character - CARRIERS);
        else
            text_add_utf8(&result, carries ? character - CARRIERS : character);
    }
    return result.bytes;
}

/* ---- Entries ---- */

typedef struct {
    const char *path, *folder; /* of the database */
    size_t index;
    json_t *entry;
    const char *at; /* where the entry starts in the text */
    unsigned line;
    bool is_latin_1; /* the entry's bytes stand for characters, which the disk spells in UTF-8 */
} Reader;

/* The parser keeps no positions, so the entries of the valid text are stepped over again. */
static void find_entry(Reader *reader) {
    json_error_t previous = {.position = 0};
    if (reader->index) json_decref(json_loads(reader->at, JSON_DISABLE_EOF_CHECK, &previous));
    const char *at = strpbrk(reader->at + previous.position, "[,") + 1;
    at += strspn(at, " \t\r\n");
    reader->line += line_number_at(reader->at, at) - 1;
    reader->at = at;
}

static __attribute__((noreturn)) void reject(const Reader *reader, const char *cause) {
    fail("%s:%u: entry %zu %s", reader->path, reader->line, reader->index + 1, cause);
}

static const char *text_of(const Reader *reader, const char *key) {
    const char *text = json_string_value(json_object_get(reader->entry, key));
    if (!text || !*text) reject(reader, formatted("needs a string as its \"%s\"", key));
    return without_carriers(text, reader->is_latin_1);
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
        words_add(&words, without_carriers(word, reader->is_latin_1));
    }
    if (!words.count) reject(reader, "needs a command, or a list of strings as its \"arguments\"");
    return words;
}

static const char *real_path(const char *path) {
    const char *real = realpath(path, NULL);
    return real ? real : path;
}

static const char *folder_of(const Reader *reader) {
    return real_path(path_from(reader->folder, text_of(reader, "directory")));
}

static const char *file_of(const Reader *reader) {
    return real_path(path_from(folder_of(reader), text_of(reader, "file")));
}

/* A database that an editor saved as Latin-1 names files that are there only in UTF-8. */
static const char *find_file(Reader *reader) {
    reader->is_latin_1 = false;
    const char *as_bytes = file_of(reader);
    if (access(as_bytes, F_OK) == 0) return as_bytes;
    reader->is_latin_1 = true;
    reader->is_latin_1 = access(file_of(reader), F_OK) == 0;
    return file_of(reader);
}

/* The compiler's name, and a launcher's, are read as files, and none of those counts. */
static Source source_of(Arena *arena, const Reader *reader, const char *folder, Compilation *given) {
    Words command = command_of(reader);
    Words words = {0};
    failure_place = formatted("%s:%u: entry %zu", reader->path, reader->line, reader->index + 1);
    for (size_t i = 1; i < command.count; i++) response_file_expand(&words, command.at[i], folder);
    Compilation own = compilation_parse(arena, words, folder);
    failure_place = NULL;
    const char *file = text_of(reader, "file");
    Source source = source_named(file, folder, "none");
    FOR_EACH (named, own.sources)
        if (same_string(real_path(path_from(folder, named->path)), real_path(path_from(folder, file))))
            source = *named;
    source.flags = own.flags;
    words_add_all(&source.flags, given->flags.at, given->flags.count);
    source.hardening = own.hardening;
    words_add_all(&source.hardening, given->hardening.at, given->hardening.count);
    given->subobject &= own.subobject;
    return source;
}

/* ---- The whole ---- */

static bool is_folder(const char *path) {
    struct stat status;
    return stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

static __attribute__((noreturn)) void reject_syntax(const char *path, const char *text,
                                                    const json_error_t *error) {
    const char *end = text + strnlen(text, (size_t)error->position), *line = end;
    while (line > text && !line_ending_at(line - 1)) line--;
    unsigned column = 0;
    for (; line < end; column++) next_character(&line);
    fail("%s:%u:%u: not valid JSON: %s", path, line_number_at(text, end), column,
         without_carriers(error->text, true));
}

static json_t *read_entries(Reader *reader, const char *path) {
    reader->path = is_folder(path) ? formatted("%s/compile_commands.json", path) : path;
    reader->folder = real_path(dirname(formatted("%s", reader->path)));
    char *text = text_file_read(reader->path, "compilation database", MAX_MEGABYTES);
    if (!text)
        fail("there is no '%s'; CMake writes one with -DCMAKE_EXPORT_COMPILE_COMMANDS=ON", reader->path);
    reader->at = with_carriers(text);
    free(text);
    json_error_t error;
    json_t *entries = json_loads(reader->at, JSON_DECODE_ANY, &error);
    if (!entries) reject_syntax(reader->path, reader->at, &error);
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
    Reader reader = {.line = 1};
    json_t *entries = read_entries(&reader, path);
    Words filters = {0};
    FOR_EACH (source, given->sources) words_add(&filters, real_path(source->path));
    bool *used = NEW_ARRAY(arena, bool, filters.count + 1);
    json_t *seen = allocated(json_object());
    SourceList sources = {0};
    json_array_foreach (entries, reader.index, reader.entry) {
        find_entry(&reader);
        if (!json_is_object(reader.entry)) reject(&reader, "is not an object, in { }");
        const char *file = find_file(&reader);
        if (!passes(file, filters, used) || json_object_get(seen, file)) continue;
        const char *folder = folder_of(&reader);
        if (!is_folder(folder))
            reject(&reader, formatted("names the folder '%s', which is not there", folder));
        json_object_set_new_nocheck(seen, file, json_true());
        APPEND(arena, sources, source_of(arena, &reader, folder, given));
    }
    for (size_t i = 0; i < filters.count; i++)
        if (!used[i]) fail("'%s' has no entry for '%s'", reader.path, given->sources.items[i].path);
    if (!sources.count) fail("'%s' has no entries", reader.path);
    json_decref(entries);
    json_decref(seen);
    return sources;
}
