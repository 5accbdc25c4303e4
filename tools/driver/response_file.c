/* tools/driver/response_file.c: reads and writes response files. Each is read once, as it may be a pipe. */
#include "tools/driver/response_file.h"

#include "tools/common/fail.h"

#include <ctype.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#define UTF8_BYTE_ORDER_MARK "\xEF\xBB\xBF"

enum { MAX_NESTING = 64 };

/* NULL if there is no such file: clang then takes @FILE for the name of an input. */
static char *read_text(const char *path) {
    FILE *file = fopen(path, "r");
    if (!file && errno == ENOENT) return NULL;
    char *text = NULL;
    size_t capacity = 0;
    ssize_t length = file ? getdelim(&text, &capacity, '\0', file) : -1;
    if (!file || ferror(file)) fail("cannot read the response file '%s': %s", path, strerror(errno));
    fclose(file);
    if (length > 0 && !text[length - 1]) fail("the response file '%s' has NUL bytes; save it as UTF-8", path);
    if (length > 0) return text;
    free(text);
    return allocated(strdup(""));
}

/* Unquotes the word at `*cursor` in place and steps past it. A backslash escapes within quotes too. */
static char *take_word(char **cursor) {
    char *word = *cursor, *in = word, *out = word;
    char quote = 0;
    for (; *in && (quote || !isspace((unsigned char)*in)); in++) {
        if (*in == '\\' && in[1])
            *out++ = *++in;
        else if (*in == quote)
            quote = 0;
        else if (!quote && (*in == '"' || *in == '\''))
            quote = *in;
        else
            *out++ = *in;
    }
    *cursor = *in ? in + 1 : in;
    *out = '\0';
    return word;
}

static void expand(Words *words, const char *word, unsigned depth) {
    char *text = word[0] == '@' ? read_text(word + 1) : NULL;
    if (!text) {
        words_add(words, word);
        return;
    }
    if (depth == MAX_NESTING) fail("the response file '%s' includes itself; break the cycle", word + 1);
    char *cursor = text + (after_prefix(text, UTF8_BYTE_ORDER_MARK) ? strlen(UTF8_BYTE_ORDER_MARK) : 0);
    while (*cursor) {
        const char *inner = take_word(&cursor);
        if (*inner) expand(words, allocated(strdup(inner)), depth + 1);
    }
    free(text);
}

void response_file_expand(Words *words, const char *word) {
    expand(words, word, 0);
}

const char *response_file_create(const char *const *words, size_t count) {
    int descriptor = memfd_create("msafe-cc arguments", 0);
    int copy = descriptor < 0 ? descriptor : dup(descriptor); /* to close with the stream */
    FILE *file = copy < 0 ? NULL : fdopen(copy, "w");
    if (!file) fail("cannot create a response file: %s", strerror(errno));
    for (size_t i = 0; i < count; i++) {
        for (const char *c = words[i]; *c; c++) {
            if (isspace((unsigned char)*c) || strchr("\\\"'", *c)) fputc('\\', file);
            fputc(*c, file);
        }
        fputc('\n', file);
    }
    if (fclose(file) != 0) fail("cannot write a response file: %s", strerror(errno));
    return formatted("@/proc/self/fd/%d", descriptor);
}
