/* tools/msafe/database.h: reads the compile_commands.json that CMake, Meson and Bear write. */
#ifndef MSAFE_CHECK_DATABASE_H
#define MSAFE_CHECK_DATABASE_H

#include "tools/msafe/sources.h"

/* `path` is the file or its folder. Each source comes once, with the flags of its first entry and then those
 * that are `given`. If files are given too, only they and the files under them are taken. Fails on a
 * malformed database. */
SourceList database_sources(Arena *arena, const char *path, Compilation *given);

#endif
