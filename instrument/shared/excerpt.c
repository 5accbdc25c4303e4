/* instrument/shared/excerpt.c: keeps the latest file open, since diagnostics come in runs. */
#include "instrument/shared/excerpt.h"

#include "runtime/report/source.h"

#include <limits.h>
#include <llvm-c/Core.h>
#include <sys/stat.h>

static LLVMMemoryBufferRef contents_of(const char *path) {
    static char latest[PATH_MAX];
    static LLVMMemoryBufferRef contents;
    if (same_string(latest, path)) return contents;
    snprintf(latest, sizeof latest, "%s", path);
    if (contents) LLVMDisposeMemoryBuffer(contents);
    struct stat status;
    char *problem = NULL;
    if (stat(path, &status) != 0 || !S_ISREG(status.st_mode) ||
        LLVMCreateMemoryBufferWithContentsOfFile(path, &contents, &problem))
        contents = NULL;
    LLVMDisposeMessage(problem);
    return contents;
}

const char *excerpt_file(const char *path, size_t *size) {
    LLVMMemoryBufferRef contents = contents_of(path);
    *size = contents ? LLVMGetBufferSize(contents) : 0;
    return contents ? LLVMGetBufferStart(contents) : NULL;
}

const char *excerpt_line(const char *path, unsigned number, size_t *length) {
    size_t size = 0;
    const char *contents = excerpt_file(path, &size);
    return contents ? source_find_line(contents, size, number, length) : NULL;
}

void excerpt_print(FILE *stream, const char *path, unsigned number, unsigned column, const char *caret) {
    size_t length = 0;
    const char *line = excerpt_line(path, number, &length);
    if (!line) return;
    char bytes[BUFSIZ];
    Text shown = text_in(bytes, sizeof bytes);
    long cells = source_show_line(&shown, line, length, column);
    int margin = fprintf(stream, "%5u", number);
    fprintf(stream, " | %s\n", bytes);
    if (cells >= 0) fprintf(stream, "%*s | %*s%s\n", margin, "", (int)cells, "", caret);
}
