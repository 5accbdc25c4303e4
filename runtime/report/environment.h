/* runtime/report/environment.h: the process's surroundings, readable before libc has set them up. */
#ifndef MSAFE_ENVIRONMENT_H
#define MSAFE_ENVIRONMENT_H

#include "runtime/report/text.h"

/* Null if unset, and always in a set-user-ID program: variables name files to write and programs to run. */
const char *environment_find(const char *name);

/* Fills an empty text with the working directory and a closing slash, or leaves it empty. */
void working_directory(Text *path);

#endif
