/* tools/common/fail.c: the commands' last words. */
#include "tools/common/fail.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

int failure_status = EXIT_FAILURE;

void fail(const char *format, ...) {
    /* Buffered, the line goes out in one piece among those of a parallel build. */
    static char line[BUFSIZ];
    setvbuf(stderr, line, _IOFBF, sizeof line);
    fprintf(stderr, "%s: error: ", program_invocation_short_name);
    va_list arguments;
    va_start(arguments, format);
    vfprintf(stderr, format, arguments);
    va_end(arguments);
    fputc('\n', stderr);
    exit(failure_status);
}

void *allocated(void *memory) {
    if (!memory) fail("out of memory");
    return memory;
}
