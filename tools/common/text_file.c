/* tools/common/text_file.c: reads a file in one pass, as it may be a pipe, and writes files in memory, as
 * nobody is left to delete one once clang has replaced us. */
#include "tools/common/text_file.h"

#include "tools/common/fail.h"
#include "tools/common/words.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

char *text_file_read(const char *path, const char *role) {
    FILE *file = fopen(path, "r");
    if (!file && errno == ENOENT) return NULL;
    char *text = NULL;
    size_t capacity = 0;
    ssize_t length = file ? getdelim(&text, &capacity, '\0', file) : -1;
    if (!file || ferror(file)) fail("cannot read the %s '%s': %s", role, path, strerror(errno));
    fclose(file);
    if (length > 0 && !text[length - 1]) fail("the %s '%s' has NUL bytes; save it as UTF-8", role, path);
    const char *rest = length > 0 ? after_prefix(text, UTF8_BYTE_ORDER_MARK) : NULL;
    if (rest) memmove(text, rest, strlen(rest) + 1);
    if (length > 0) return text;
    free(text);
    return allocated(strdup(""));
}

FILE *text_file_create(void) {
    int descriptor = memfd_create("msafe-cc", 0);
    FILE *file = descriptor < 0 ? NULL : fdopen(descriptor, "w");
    if (!file) fail("cannot create a temporary file: %s", strerror(errno));
    return file;
}

const char *text_file_finish(FILE *file) {
    int descriptor = dup(fileno(file));
    if (descriptor < 0 || fclose(file) != 0) fail("cannot write a temporary file: %s", strerror(errno));
    return formatted("/proc/self/fd/%d", descriptor);
}
