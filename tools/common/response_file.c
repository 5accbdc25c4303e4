/* tools/common/response_file.c: reads and writes response files. Each is read once, as it may be a pipe. */
#include "tools/common/response_file.h"

#include "tools/common/fail.h"
#include "tools/common/text_file.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_NESTING = 64 };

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

static void expand(Words *words, const char *word, const char *folder, unsigned depth) {
    char *text = word[0] == '@' ? text_file_read(path_from(folder, word + 1), "response file") : NULL;
    if (!text) { /* clang takes @FILE for the name of an input if there is no such file */
        words_add(words, word);
        return;
    }
    if (depth == MAX_NESTING) fail("the response file '%s' includes itself; break the cycle", word + 1);
    char *cursor = text;
    while (*cursor) {
        const char *inner = take_word(&cursor);
        if (*inner) expand(words, allocated(strdup(inner)), folder, depth + 1);
    }
    free(text);
}

void response_file_expand(Words *words, const char *word, const char *folder) {
    expand(words, word, folder, 0);
}

const char *response_file_create(const char *const *words, size_t count) {
    FILE *file = text_file_create();
    for (size_t i = 0; i < count; i++) {
        for (const char *c = words[i]; *c; c++) {
            if (isspace((unsigned char)*c) || strchr("\\\"'", *c)) fputc('\\', file);
            fputc(*c, file);
        }
        fputc('\n', file);
    }
    return formatted("@%s", text_file_finish(file));
}
