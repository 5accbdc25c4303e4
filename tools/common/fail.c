/* tools/common/fail.c: the commands' last words. */
#include "tools/common/fail.h"

#include "runtime/report/text.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int failure_status = EXIT_FAILURE;
const char *failure_place;

/* The line goes out in one piece among those of a parallel build. Users' text in it cannot drive the
 * terminal. */
static void complain(const char *severity, const char *format, va_list arguments) {
    char cause[BUFSIZ], bytes[BUFSIZ];
    vsnprintf(cause, sizeof cause, format, arguments);
    Text line = text_in(bytes, sizeof bytes);
    text_format(&line, "%s: %s: ", program_invocation_short_name, severity);
    if (failure_place) text_format(&line, "%s: ", failure_place);
    text_format(&line, "%s", cause);
    fprintf(stderr, "%s\n", bytes);
}

void fail(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    complain("error", format, arguments);
    va_end(arguments);
    exit(failure_status);
}

void caution(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    complain("warning", format, arguments);
    va_end(arguments);
}

void *allocated(void *memory) {
    if (!memory) fail("out of memory");
    return memory;
}

void finish_output(void) {
    if (fflush(stdout) != 0 || ferror(stdout)) fail("cannot write the results: %s", strerror(errno));
}
