/* tools/common/response_file.h: @FILE arguments, in the syntax that clang reads. */
#ifndef MSAFE_RESPONSE_FILE_H
#define MSAFE_RESPONSE_FILE_H

#include "tools/common/words.h"

/* Adds `word` to `words`, or, if it is @FILE, the words in that file, themselves expanded. The files' names
 * are relative to `folder`, as for path_from. */
void response_file_expand(Words *words, const char *word, const char *folder);

/* Returns an @FILE argument that stands for `count` words. The file has no name on disk and outlives exec. */
const char *response_file_create(const char *const *words, size_t count);

#endif
