/* tools/msafe/report/entry.h: one line of a log, as docs/farms.md describes it. */
#ifndef MSAFE_REPORT_ENTRY_H
#define MSAFE_REPORT_ENTRY_H

#include "static/arena.h"
#include "tools/common/words.h"
#include "tools/msafe/shared/location.h"

#include <jansson.h>

typedef struct {
    Location location; /* its file and function may be null */
    unsigned character;
    const char *module, *offset; /* the module may be null */
} LoggedFrame;

typedef struct {
    const char *role;
    LIST(LoggedFrame) frames; /* never empty */
    size_t blamed;            /* the index of the innermost one in the user's own code */
} LoggedStack;

/* The strings may be null, but for the kind and the message. */
typedef struct {
    json_t *json; /* with the arena, it owns all the rest */
    Arena arena;
    const char *kind, *message, *text, *host, *program, *directory;
    json_int_t time;
    int is_stack_overflow;
    LIST(const char *) command;
    LIST(LoggedStack) stacks; /* the first locates the error */
} Entry;

/* Returns null, or why the line is no entry. Either way the entry is to be released. A path under one of
 * `roots`, which are shell patterns, is named from there. */
const char *entry_parse(Entry *entry, const char *line, size_t length, Words roots);
void entry_release(Entry *entry);

/* Drops "./", "//" and "folder/../", in place: different builds spell one file in all these ways. */
void simplify_path(char *path);

/* "FILE:LINE:COLUMN in FUNCTION"; without source, the module's name and an offset. */
const char *frame_text(Arena *arena, const LoggedFrame *frame);

#endif
