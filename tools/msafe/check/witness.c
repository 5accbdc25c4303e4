/* tools/msafe/check/witness.c: an input may hold any byte, so nothing of it is in a script but between
 * quotes. */
#include "tools/msafe/check/witness.h"

#include "tools/common/fail.h"
#include "tools/common/shell.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { DATA_MODE = 0666, SCRIPT_MODE = 0777 };

void witness_folder_prepare(const char *folder) {
    char *path = formatted("%s/", folder);
    for (char *slash = strchr(path + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        if (mkdir(path, SCRIPT_MODE) != 0 && errno != EEXIST)
            fail("cannot create the folder '%s': %s", path, strerror(errno));
        *slash = '/';
    }
    if (access(path, W_OK | X_OK) != 0) fail("cannot write in '%s': %s", folder, strerror(errno));
}

static const char *path_of(const char *folder, size_t number, const char *extension) {
    return formatted("%s/error-%zu.%s", folder, number, extension);
}

static void write_file(const char *path, mode_t mode, const char *bytes, size_t size) {
    int descriptor = open(path, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, mode);
    FILE *file = descriptor < 0 ? NULL : fdopen(descriptor, "w");
    if (!file || fwrite(bytes, 1, size, file) != size || fclose(file) != 0)
        fail("cannot write '%s': %s", path, strerror(errno));
}

static const char *script_of(const Diagnostic *diagnostic) {
    char bytes[BUFSIZ];
    Text place = text_in(bytes, sizeof bytes);
    text_format(&place, "%s at %s:%u", diagnostic->kind, diagnostic->location.file,
                diagnostic->location.line);
    const char *arguments = "";
    for (size_t i = 0; i < diagnostic->example->argument_count; i++)
        arguments = formatted("%s %s", arguments, shell_word(diagnostic->example->arguments[i]));
    return formatted("#!/bin/sh\n"
                     "# Runs a program on the input that leads to the %s.\n"
                     "[ $# -gt 0 ] || { echo \"usage: $0 PROGRAM\" >&2; exit 2; }\n"
                     "exec \"$@\"%s <\"${0%%.sh}.stdin\"\n",
                     bytes, arguments);
}

static void write_witness(Diagnostic *diagnostic, const char *folder, size_t number) {
    const Counterexample *example = diagnostic->example;
    char *arguments = NULL;
    size_t size = 0;
    FILE *list = allocated(open_memstream(&arguments, &size));
    for (size_t i = 0; i < example->argument_count; i++) fprintf(list, "%s%c", example->arguments[i], '\0');
    fclose(list);
    write_file(path_of(folder, number, "args"), DATA_MODE, arguments, size);
    write_file(path_of(folder, number, "stdin"), DATA_MODE, example->standard_input,
               example->standard_input_size);
    const char *script = script_of(diagnostic);
    diagnostic->witness = path_of(folder, number, "sh");
    write_file(diagnostic->witness, SCRIPT_MODE, script, strlen(script));
}

void witnesses_write(Outcome *outcome, const char *folder) {
    size_t number = 1;
    FOR_EACH (diagnostic, outcome->diagnostics)
        if (diagnostic->example && diagnostic->example->replayable)
            write_witness(diagnostic, folder, number++);
    for (; unlink(path_of(folder, number, "sh")) == 0; number++) {
        unlink(path_of(folder, number, "args"));
        unlink(path_of(folder, number, "stdin"));
    }
}
