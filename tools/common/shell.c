/* tools/common/shell.c: quoting and unquoting. Unlike in a response file, a backslash between quotes mostly
 * stands for itself. */
#include "tools/common/shell.h"

#include "runtime/report/decode.h"
#include "tools/common/fail.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

const char *shell_word(const char *text) {
    static const char quote[] = "'\\''";
    bool plain = *text;
    for (const char *c = text; *c; c++) plain &= isalnum((unsigned char)*c) || strchr("_-+./,:@", *c);
    if (plain) return text;
    char *word = allocated(malloc(strlen(text) * strlen(quote) + sizeof "''"));
    char *end = stpcpy(word, "'");
    for (; *text; text++) end = *text == '\'' ? stpcpy(end, quote) : mempcpy(end, text, 1);
    memcpy(end, "'", sizeof "'");
    return word;
}

static bool is_escape(const char *at, char quote) {
    return at[0] == '\\' && at[1] && (!quote || (quote == '"' && strchr("\"\\$`", at[1])));
}

bool shell_split(Words *words, const char *command) {
    char *out = allocated(malloc(strlen(command) + 1));
    const char *word = NULL;
    char quote = 0;
    for (const char *in = command;; in++) {
        if (!*in || (!quote && strchr(" \t\r\n", *in))) {
            *out++ = '\0';
            if (word) words_add(words, word);
            word = NULL;
            if (!*in) return !quote;
            continue;
        }
        if (*in == '\\' && quote != '\'' && line_ending_at(in + 1)) {
            in += line_ending_at(in + 1);
            continue;
        }
        if (!word) word = out;
        if (is_escape(in, quote)) {
            *out++ = *++in;
        } else if (*in == quote) {
            quote = 0;
        } else if (!quote && (*in == '"' || *in == '\'')) {
            quote = *in;
        } else {
            *out++ = *in;
        }
    }
}
