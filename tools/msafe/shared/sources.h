/* tools/msafe/shared/sources.h: the files that make up a program, and how each is compiled. */
#ifndef MSAFE_SOURCES_H
#define MSAFE_SOURCES_H

#include "static/arena.h"
#include "tools/common/words.h"

typedef struct {
    const char *path;
    const char *folder;   /* that the path and the flags are relative to; null for the working one */
    const char *language; /* for -x; null if it is not C */
    Words flags;
    Words hardening; /* the -fmsafe- and -fsanitize= flags, which only msafe-cc is to see */
} Source;

typedef LIST(Source) SourceList;

/* `language` is the value of -x, which is "none" where the name decides. It has no flags yet. */
Source source_named(const char *path, const char *folder, const char *language);

/* What a compiler's command line says about the program, less all that is about its output. */
typedef struct {
    SourceList sources;
    Words flags, hardening;
    bool subobject; /* false after -fno-msafe-subobject */
} Compilation;

/* `words` has its response files expanded. Fails on a target that msafe does not serve. */
Compilation compilation_parse(Arena *arena, Words words, const char *folder);

/* Fails unless clang can read this to its end. `role` comes before the path in the error. */
void require_readable(const char *path, const char *role);

/* Keeps the sources that are C, which must be readable, and adds the paths of the rest to `others`. */
SourceList c_sources(Arena *arena, SourceList sources, Words *others);

#endif
