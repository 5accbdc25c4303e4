/* instrument/shared/excerpt.h: the source text that the compiler's and the verifier's diagnostics quote. */
#ifndef MSAFE_EXCERPT_H
#define MSAFE_EXCERPT_H

#include <stdio.h>

/* The terminated bytes of a regular file, good until the next call; null if there is none. */
const char *excerpt_file(const char *path, size_t *size);

/* A line as it was saved, less its ending, and good until the next call. Null unless `path` is a regular file
 * that has such a line. */
const char *excerpt_line(const char *path, unsigned number, size_t *length);

/* Prints the line as clang would, with `caret` under the byte at `column`; nothing if there is no line. */
void excerpt_print(FILE *stream, const char *path, unsigned number, unsigned column, const char *caret);

#endif
