/* tools/common/words.c: strings and lists of them. */
#include "tools/common/words.h"

#include "tools/common/fail.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void words_add(Words *words, const char *word) {
    if (words->count + 2 > words->capacity) {
        words->capacity = 2 * words->count + 16;
        words->at = allocated(reallocarray(words->at, words->capacity, sizeof *words->at));
    }
    words->at[words->count++] = word;
    words->at[words->count] = NULL;
}

void words_add_all(Words *words, const char *const *first, size_t count) {
    for (size_t i = 0; i < count; i++) words_add(words, first[i]);
}

Words words_split(const char *text, const char *separators) {
    Words parts = {0};
    for (text += strspn(text, separators); *text; text += strspn(text, separators)) {
        size_t length = strcspn(text, separators);
        words_add(&parts, allocated(strndup(text, length)));
        text += length;
    }
    return parts;
}

bool is_one_of(const char *word, const char *choices) {
    for (;;) {
        size_t length = strcspn(choices, "|");
        if (strncmp(word, choices, length) == 0 && !word[length]) return true;
        if (!choices[length]) return false;
        choices += length + 1;
    }
}

char *formatted(const char *format, ...) {
    char *text = NULL;
    va_list arguments;
    va_start(arguments, format);
    int length = vasprintf(&text, format, arguments);
    va_end(arguments);
    return allocated(length < 0 ? NULL : text);
}

char *in_utf8(const char *text) {
    size_t capacity = 2 * strlen(text) + 1;
    Text copy = text_in(allocated(malloc(capacity)), capacity);
    while (*text) text_add_utf8(&copy, next_character(&text));
    return copy.bytes;
}

const char *path_from(const char *folder, const char *path) {
    return !folder || path[0] == '/' ? path : formatted("%s/%s", folder, path);
}
