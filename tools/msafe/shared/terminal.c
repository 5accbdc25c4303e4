/* tools/msafe/shared/terminal.c: colors, safe text and the line of progress. */
#include "tools/msafe/shared/terminal.h"

#include "runtime/report/text.h"

#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

enum { LINE_BYTES = 1 << 14, NARROW_TERMINAL = 80 };

static bool obeys_escapes(int descriptor) {
    const char *terminal = getenv("TERM");
    return isatty(descriptor) && !(terminal && same_string(terminal, "dumb"));
}

void print(const char *format, ...) {
    char bytes[LINE_BYTES];
    Text text = text_in(bytes, sizeof bytes);
    va_list arguments;
    va_start(arguments, format);
    text_vformat(&text, format, arguments);
    va_end(arguments);
    fputs(bytes, stdout);
}

bool has_color(void) {
    const char *refusal = getenv("NO_COLOR");
    return !(refusal && *refusal) && obeys_escapes(STDOUT_FILENO);
}

void set_color(const char *style) {
    if (has_color()) fputs(style, stdout);
}

bool progress_is_shown(void) {
    return obeys_escapes(STDERR_FILENO);
}

/* The cursor rests at the line's start, so that whatever is printed next covers it. */
void progress_show(const char *format, ...) {
    if (!progress_is_shown()) return;
    char bytes[NARROW_TERMINAL];
    Text line = text_in(bytes, sizeof bytes);
    va_list arguments;
    va_start(arguments, format);
    text_vformat(&line, format, arguments);
    va_end(arguments);
    fprintf(stderr, "%s\033[K\r", bytes);
}

void progress_of_compiling(size_t done, size_t files) {
    progress_show("compiling %zu/%zu", done + 1, files);
}

void progress_clear(void) {
    progress_show("%s", "");
}
