/* runtime/report/proc_files.c: the readers call nothing of libc's, and never look past the terminator. */
#include "runtime/report/proc_files.h"

#include "runtime/report/text.h"

static const char *after_next(const char *text, char separator) {
    while (*text && *text != separator) text++;
    return *text ? text + 1 : text;
}

/* "BEGIN-END PERMISSIONS OFFSET DEVICE INODE NAME" */
Mapping proc_mapping(const char *line) {
    Mapping mapping = {.begin = next_number(&line, 16)};
    line = after_next(line, '-');
    mapping.end = next_number(&line, 16);
    mapping.permissions = mapping.name = after_next(line, ' ');
    while (*mapping.name && *mapping.name != '/' && *mapping.name != '[') mapping.name++;
    return mapping;
}

/* "ID (NAME) STATE PARENT GROUP SESSION TERMINAL FOREGROUND FLAGS ...", where the name may hold any byte. */
uint64_t proc_task_flags(const char *status) {
    enum { SPACES_BEFORE_FLAGS = 7 };
    const char *field = "";
    for (; *status; status++)
        if (*status == ')') field = status;
    for (int i = 0; i < SPACES_BEFORE_FLAGS; i++) field = after_next(field, ' ');
    return next_number(&field, 10);
}
