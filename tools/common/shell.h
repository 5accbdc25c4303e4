/* tools/common/shell.h: words as a POSIX shell reads them. */
#ifndef MSAFE_SHELL_H
#define MSAFE_SHELL_H

#include "tools/common/words.h"

/* Quotes `text`, where it has to, so that a shell takes it for one word and obeys nothing in it. */
const char *shell_word(const char *text);

/* Adds the words of a command, unquoted. Nothing is expanded. Returns false if a quote is left open. */
bool shell_split(Words *words, const char *command);

#endif
