/* runtime/report/environment.c: reads variables and the working directory without libc's help. */
#include "runtime/report/environment.h"

#include "runtime/base/system.h"

#include <sys/auxv.h>
#include <unistd.h>

extern void *__libc_stack_end;

/* Until libc sets `environ`, the variables are where the kernel put them: after argc, argv and a null. */
static char **variables(void) {
    if (__environ) return __environ;
    uintptr_t *argument_count = __libc_stack_end;
    return (char **)(argument_count + 1 + *argument_count + 1);
}

const char *environment_find(const char *name) {
    for (char **variable = variables(); *variable; variable++) {
        const char *rest = after_prefix(*variable, name);
        if (rest && *rest == '=') return getauxval(AT_SECURE) ? NULL : rest + 1;
    }
    return NULL;
}

void working_directory(Text *path) {
    long size = SYSTEM_CALL(SYS_getcwd, path->bytes, path->capacity - 1);
    path->length = size > 0 && path->bytes[0] == '/' ? (size_t)size - 1 : 0;
    path->bytes[path->length] = '\0';
    if (path->length > 1) text_add_raw(path, "/");
}
