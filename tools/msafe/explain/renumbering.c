/* tools/msafe/explain/renumbering.c: reads the directives that are spelled out on a line of their own. */
#include "tools/msafe/explain/renumbering.h"

#include "instrument/shared/excerpt.h"
#include "runtime/report/source.h"

#include <ctype.h>
#include <string.h>

static const char *after_blanks(const char *text) {
    return text + strspn(text, " \t");
}

/* `#line 7 "name"`, or a preprocessor's `# 7 "name"`. Without a name, the one in `stretch` stays. */
static bool read_directive(Arena *arena, const char *line, Renumbering *stretch) {
    const char *at = after_prefix(after_blanks(line), "#");
    if (!at) return false;
    at = after_blanks(at);
    if (after_prefix(at, "line")) at = after_blanks(at + strlen("line"));
    if (!isdigit((unsigned char)*at)) return false;
    stretch->first = (unsigned)next_number(&at, 10);
    const char *name = after_prefix(after_blanks(at), "\"");
    if (name) stretch->name = arena_print(arena, "%.*s", (int)strcspn(name, "\"\r\n"), name);
    return true;
}

Renumberings renumberings_in(Arena *arena, const char *path) {
    Renumberings found = {0};
    Renumbering next = {.name = path};
    size_t size = 0, length = 0;
    const char *rest = excerpt_file(path, &size), *end = rest ? rest + size : NULL;
    for (next.start = 2; rest != end; next.start++) {
        if (read_directive(arena, source_next_line(&rest, end, &length), &next))
            APPEND(arena, found, next);
        else if (found.count)
            found.items[found.count - 1].count++;
    }
    return found;
}

unsigned true_line(Renumberings renumberings, const char *name, unsigned line) {
    unsigned found = 0;
    FOR_EACH (stretch, renumberings) {
        if (line - stretch->first >= stretch->count || !same_string(stretch->name, name)) continue;
        if (found) return 0;
        found = stretch->start + line - stretch->first;
    }
    return found;
}
