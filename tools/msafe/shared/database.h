/* tools/msafe/shared/database.h: reads the compile_commands.json that CMake, Meson and Bear write. */
#ifndef MSAFE_DATABASE_H
#define MSAFE_DATABASE_H

#include "tools/msafe/shared/sources.h"

/* For the help of the subcommands that take sources. */
#define DATABASE_HELP "Take files and flags from a compile_commands.json, or the one in this folder"
#define SOURCE_FORMS \
    "[OPTION...] [COMPILER FLAG...] FILE...\n[OPTION...] -p PATH [COMPILER FLAG...] [FILE...]"

/* `path` is the file or its folder. Each source comes once, with the flags of its first entry and then those
 * that are `given`. If files are given too, only they and the files under them are taken. Fails on a
 * malformed database. */
SourceList database_sources(Arena *arena, const char *path, Compilation *given);

#endif
