/* Source excerpts: a '@' marks a place in a file. By wcwidth, the caret for its line and column is under it.
 */
// sources: runtime/report/source.c
#include "runtime/report/decode.h"
#include "runtime/report/source.h"
#include "tests/fuzz/harness.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <wchar.h>

/* A character that this libc does not know is taken to be narrow. */
static long cells_before(const char *text, const char *end) {
    long cells = 0;
    for (wchar_t character = 0; text < end; cells += labs(wcwidth(character)))
        text += mbtowc(&character, text, MB_CUR_MAX);
    return cells;
}

void fuzz(Input input) {
    char *contents = memcpy(scratch(input.size + 1), input.bytes, input.size);
    const char *mark = memchr(contents, '@', input.size), *place = mark ? mark : contents + input.size;
    unsigned number = line_number_at(contents, place);
    size_t length = 0;
    const char *line = source_find_line(contents, input.size, number, &length);
    if (!line && !mark) return;
    assert(line && line <= place && place <= line + length);
    assert(!memchr(line, '\n', length) && !memchr(line, '\r', length));

    char bytes[BUFSIZ];
    Text shown = text_in(bytes, sizeof bytes);
    long caret = source_show_line(&shown, line, length, (unsigned)(place - line) + 1);
    assert(is_printable(bytes));
    assert(mark ? strchr(bytes, '@') && caret == cells_before(bytes, strchr(bytes, '@')) : caret == -1);
}
