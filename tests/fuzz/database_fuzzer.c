/* A compilation database, whose refusal must name it; and any bytes as a flag in one, which must come back.
 */
// sources: tools/msafe/shared/database.c tools/msafe/shared/sources.c instrument/shared/flags.c static/arena.c
// sources: tools/common/request.c tools/common/clang_flags.c tools/common/msafe_flags.c tools/common/supported.c
// sources: tools/common/response_file.c tools/common/shell.c tools/common/text_file.c tools/common/help.c
// flags: -ljansson
#include "tests/fuzz/harness.h"
#include "tools/msafe/shared/database.h"

#include <stdio.h>
#include <string.h>

typedef struct {
    const char *path;
    Arena arena;
    SourceList sources;
} Database;

static void read_database(void *argument) {
    Database *database = argument;
    database->sources = database_sources(&database->arena, database->path, &(Compilation){0});
}

/* Python escapes the bytes that are not UTF-8, and CMake does not. */
static void check_round_trip(const char *value, bool as_python) {
    size_t capacity = sizeof "\\u0000" * strlen(value) + BUFSIZ;
    Text json = text_in(scratch(capacity), capacity);
    text_add_raw(&json, "[{\"directory\": \".\", \"file\": \"a.c\", \"arguments\": [\"cc\", \"-D\", \"=");
    for (const unsigned char *at = (const unsigned char *)value; *at; at++) {
        if (*at < ' ' || *at == '"' || *at == '\\')
            text_format(&json, "\\u00%x%x", *at >> 4, *at & 0xfU);
        else if (*at > 0x7f && as_python)
            text_format(&json, "\\udc%x", *at);
        else
            text_add_byte(&json, *at);
    }
    text_add_raw(&json, "\"]}]");
    Database database = {.path = save_text("made.json", json.bytes)};
    const char *refusal = refusal_of(read_database, &database);
    assert(!refusal && same_string(database.sources.items[0].flags.at[1] + 1, value));
    arena_release(&database.arena);
}

void fuzz(Input input) {
    Database database = {.path = save_file("given.json", input.bytes, input.size)};
    const char *refusal = refusal_of(read_database, &database);
    assert(refusal ? line_named(refusal, database.path) || strstr(refusal, "has no entries")
                   : database.sources.count);
    arena_release(&database.arena);
    bool as_python = input.size % 2;
    check_round_trip(take_string(&input), as_python);
}
