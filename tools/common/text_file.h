/* tools/common/text_file.h: the files that a command reads whole, and those that it writes for clang. */
#ifndef MSAFE_TEXT_FILE_H
#define MSAFE_TEXT_FILE_H

#include <stdbool.h>
#include <stdio.h>

/* The text as decode_file gives it, for the caller to free; NULL if there is no such file. Fails if it is no
 * text, or has more than `megabytes`. `role` names it in an error. */
char *text_file_read(const char *path, const char *role, size_t megabytes);

/* Likewise for a file in which a crash may have left zeros. Each becomes a question mark. */
char *text_file_salvage(const char *path, const char *role, size_t megabytes);

/* Whether another program that opens `path` will read exactly `text`. */
bool text_file_holds(const char *path, const char *text);

/* A file that has no name on disk and outlives exec. */
FILE *text_file_create(void);

/* Closes such a file, and returns the path by which clang and its children can read it. */
const char *text_file_finish(FILE *file);

#endif
