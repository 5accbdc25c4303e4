/* tools/common/text_file.c: reads a file in one pass, as it may be a pipe, and writes files in memory, as
 * nobody is left to delete one once clang has replaced us. */
#include "tools/common/text_file.h"

#include "runtime/report/decode.h"
#include "tools/common/fail.h"
#include "tools/common/words.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

enum { FIRST_READ_BYTES = 4096 };

/* Stops once it has more than `limit` bytes, or unless `has_holes`, zeros that no text has in any encoding.
 */
static char *read_bytes(FILE *file, size_t limit, bool has_holes, size_t *size) {
    static const char zeros[sizeof(uint32_t)];
    char *bytes = NULL;
    *size = 0;
    for (size_t wanted = FIRST_READ_BYTES; *size <= limit; wanted = *size) {
        if (wanted > limit - *size) wanted = limit - *size + 1;
        bytes = allocated(realloc(bytes, *size + wanted));
        size_t got = fread(bytes + *size, 1, wanted, file);
        *size += got;
        if (got < wanted || (!has_holes && memmem(bytes + *size - got, got, zeros, sizeof zeros))) break;
    }
    return bytes;
}

static bool is_regular(const char *path, size_t *size) {
    struct stat status;
    if (stat(path, &status) != 0 || !S_ISREG(status.st_mode)) return false;
    *size = (size_t)status.st_size;
    return true;
}

/* UTF-16 needs its zeros, and no crash writes it. */
static void fill_holes(char *bytes, size_t size) {
    if (size && (unsigned char)bytes[0] >= 0xfe) return;
    for (char *zero = bytes; (zero = memchr(zero, 0, (size_t)(bytes + size - zero)));) *zero = '?';
}

static char *read_text(const char *path, const char *role, size_t megabytes, bool has_holes) {
    FILE *file = fopen(path, "re");
    if (!file && errno == ENOENT) return NULL;
    size_t limit = megabytes << 20, size = 0;
    bool is_too_large = file && is_regular(path, &size) && size > limit;
    char *bytes = file && !is_too_large ? read_bytes(file, limit, has_holes, &size) : NULL;
    if (!file || ferror(file)) fail("cannot read the %s '%s': %s", role, path, strerror(errno));
    fclose(file);
    if (size > limit) fail("cannot read the %s '%s': it has more than %zu MB", role, path, megabytes);

    if (has_holes) fill_holes(bytes, size);
    Text text = text_in(allocated(malloc(DECODED_CAPACITY(size))), DECODED_CAPACITY(size));
    const char *problem = decode_file(&text, bytes, size);
    if (problem) fail("%s:%u: %s", path, line_number_at(text.bytes, text.bytes + text.length), problem);
    free(bytes);
    return text.bytes;
}

char *text_file_read(const char *path, const char *role, size_t megabytes) {
    return read_text(path, role, megabytes, false);
}

char *text_file_salvage(const char *path, const char *role, size_t megabytes) {
    return read_text(path, role, megabytes, true);
}

bool text_file_holds(const char *path, const char *text) {
    size_t length = strlen(text), size = 0;
    FILE *file = is_regular(path, &size) && size == length ? fopen(path, "re") : NULL;
    if (!file) return false;
    char *bytes = read_bytes(file, length, false, &size);
    bool is_same = size == length && memcmp(bytes, text, length) == 0;
    free(bytes);
    fclose(file);
    return is_same;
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
