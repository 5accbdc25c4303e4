/* tools/common/words.h: strings and lists of them, as command lines need. A list borrows its strings.
 * Nothing is freed, since a command line is needed until the process ends or is replaced. */
#ifndef MSAFE_WORDS_H
#define MSAFE_WORDS_H

#include "runtime/report/text.h"

#include <stdbool.h>
#include <stddef.h>

typedef struct {
    const char **at; /* ends in NULL, once there is a word */
    size_t count;
    size_t capacity;
} Words;

void words_add(Words *words, const char *word);
void words_add_all(Words *words, const char *const *first, size_t count);

/* Adds each of its further arguments. */
#define WORDS_ADD(words, ...)                           \
    words_add_all(words, (const char *[]){__VA_ARGS__}, \
                  sizeof((const char *[]){__VA_ARGS__}) / sizeof(char *))

/* The non-empty parts of `text` between any of the separators. */
Words words_split(const char *text, const char *separators);

/* Whether `word` is one of `choices`, which are written "one|two|three". */
bool is_one_of(const char *word, const char *choices);

__attribute__((format(printf, 1, 2))) char *formatted(const char *format, ...);

/* A copy in which each byte that is not UTF-8 is read as Latin-1. It may be freed. */
char *in_utf8(const char *text);

/* A path that is good in the working folder. `folder` may be null. */
const char *path_from(const char *folder, const char *path);

#endif
