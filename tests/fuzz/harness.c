/* tests/fuzz/harness.c: libFuzzer's entry, and stand-ins for the ways in which parsers reach the system.
 * The linker sends `exit` and `fopen` here. */
#include "tests/fuzz/harness.h"

#include "runtime/base/message.h"
#include "runtime/base/system.h"
#include "tools/common/fail.h"
#include "tools/common/words.h"

#include <errno.h>
#include <ftw.h>
#include <locale.h>
#include <setjmp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <wchar.h>
#include <wctype.h>

/* ---- Memory ---- */

typedef struct Block {
    void *memory;
    size_t mapped; /* 0 if it is from the heap */
    struct Block *next;
} Block;

static Block *blocks;

static void *keep(void *memory, size_t mapped) {
    Block *block = allocated(malloc(sizeof *block));
    *block = (Block){memory, mapped, blocks};
    blocks = block;
    return memory;
}

static void release_blocks(void) {
    for (Block *block; (block = blocks); free(block)) {
        blocks = block->next;
        if (block->mapped)
            SYSTEM_CALL(SYS_munmap, block->memory, block->mapped);
        else
            free(block->memory);
    }
}

void *scratch(size_t size) {
    return keep(allocated(calloc(1, size)), 0);
}

void *system_map(size_t size) {
    long memory = SYSTEM_CALL(SYS_mmap, 0, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1);
    assert(memory > 0);
    return keep((void *)memory, size);
}

void system_unmap(void *memory, size_t size) {
    SYSTEM_CALL(SYS_mprotect, memory, size, PROT_NONE);
}

char *take_string(Input *input) {
    size_t length = strnlen(input->bytes, input->size), taken = length + (length < input->size);
    char *string = memcpy(scratch(length + 1), input->bytes, length);
    *input = (Input){input->bytes + taken, input->size - taken};
    return string;
}

/* ---- Files ---- */

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *walk) {
    (void)status, (void)kind, (void)walk;
    return remove(path);
}

static void remove_folder(void) {
    nftw(saved_folder(), remove_entry, 1, FTW_DEPTH | FTW_PHYS);
}

const char *saved_folder(void) {
    static const char *folder;
    if (folder) return folder;
    const char *temporary = getenv("TMPDIR");
    folder = mkdtemp(formatted("%s/msafe-fuzz-XXXXXX", temporary ? temporary : P_tmpdir));
    assert(folder);
    atexit(remove_folder);
    return folder;
}

/* A fresh file is far quicker than a truncated one, which some file systems write out at once. */
const char *save_file(const char *name, const char *bytes, size_t size) {
    const char *path = keep(formatted("%s/%s", saved_folder(), name), 0);
    remove(path);
    FILE *file = fopen(path, "w");
    bool is_saved = file && fwrite(bytes, 1, size, file) == size && fclose(file) == 0;
    assert(is_saved);
    return path;
}

const char *save_text(const char *name, const char *text) {
    return save_file(name, text, strlen(text));
}

/* ---- Refusals ---- */

static bool is_parsing;
static jmp_buf refused;

FILE *__real_fopen(const char *path, const char *mode);
_Noreturn void __real_exit(int status);

FILE *__wrap_fopen(const char *path, const char *mode) {
    const char *name = is_parsing ? after_prefix(path, saved_folder()) : NULL;
    if (!is_parsing || (name && strrchr(name, '/') == name)) return __real_fopen(path, mode);
    errno = ENOENT;
    return NULL;
}

_Noreturn void __wrap_exit(int status) {
    bool was_parsing = is_parsing;
    is_parsing &= status != 0; /* --help is no refusal */
    if (was_parsing) longjmp(refused, 1);
    __real_exit(status);
}

void runtime_fail(const char *format, ...) {
    char bytes[BUFSIZ];
    Text cause = text_in(bytes, sizeof bytes);
    va_list arguments;
    va_start(arguments, format);
    text_vformat(&cause, format, arguments);
    va_end(arguments);
    fail("%s", bytes);
}

const char *refusal_of(void (*parse)(void *), void *argument) {
    char *message = NULL;
    size_t length = 0;
    FILE *terminal = stderr;
    stderr = allocated(open_memstream(&message, &length));
    is_parsing = true;
    if (!setjmp(refused)) {
        parse(argument);
        is_parsing = false;
    }
    bool was_refused = is_parsing;
    is_parsing = false;
    failure_place = NULL;
    fclose(stderr);
    stderr = terminal;
    char *last = NULL;
    for (char *rest = keep(message, 0), *line; (line = next_field(&rest, '\n')); last = line)
        assert(is_printable(line));
    assert(last || !was_refused);
    return was_refused ? last : NULL;
}

unsigned line_named(const char *message, const char *path) {
    const char *place = strstr(message, path);
    const char *digits = place ? after_prefix(place + strlen(path), ":") : NULL;
    return digits ? (unsigned)next_number(&digits, 10) : 0;
}

bool is_printable(const char *text) {
    for (int length = 0; *text; text += length) {
        wchar_t character = 0;
        length = mbtowc(&character, text, MB_CUR_MAX);
        if (length < 0 || iswcntrl(character)) return false;
    }
    return true;
}

/* ---- libFuzzer ---- */

int LLVMFuzzerInitialize(const int *count, char ***arguments) {
    (void)count, (void)arguments;
    const char *locale = setlocale(LC_CTYPE, "C.UTF-8");
    assert(locale);
    return 0;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    fuzz((Input){(const char *)data, size});
    release_blocks();
    return 0;
}
