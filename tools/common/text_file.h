/* tools/common/text_file.h: the files that a command reads whole, and those that it writes for clang. */
#ifndef MSAFE_TEXT_FILE_H
#define MSAFE_TEXT_FILE_H

#include <stdio.h>

/* The contents less any byte-order mark, for the caller to free; NULL if there is no such file. `role` names
 * it in an error. */
char *text_file_read(const char *path, const char *role);

/* A file that has no name on disk and outlives exec. */
FILE *text_file_create(void);

/* Closes such a file, and returns the path by which clang and its children can read it. */
const char *text_file_finish(FILE *file);

#endif
