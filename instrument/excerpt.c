/* instrument/excerpt.c: keeps the latest file open, since diagnostics come in runs. */
#include "instrument/excerpt.h"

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

const char *excerpt_line(const char *path, unsigned number, size_t *length) {
    LLVMMemoryBufferRef contents = contents_of(path);
    if (!contents) return NULL;
    return source_find_line(LLVMGetBufferStart(contents), LLVMGetBufferSize(contents), number, length);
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
