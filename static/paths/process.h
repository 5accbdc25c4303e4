/* static/paths/process.h: the state in which a program starts, and the calls that the process makes. */
#ifndef MSAFE_PATHS_PROCESS_H
#define MSAFE_PATHS_PROCESS_H

#include "static/paths/code.h"

enum { FILE_SIZE = 216 }; /* of glibc's FILE */

/* Sets up the first path. */
void process_start(Path *path);

/* Makes the entries of argv that lie before this offset, as far as there are any. */
void process_bind_arguments(Path *path, Datum end);

/* A string from outside: of symbolic length, with bytes that exist only once they are read. */
Datum process_new_string(Path *path, GivenKind kind, const char *name);

/* Runs the exit handlers and the destructors. */
void process_exit(Path *path, const Site *site);

#endif
