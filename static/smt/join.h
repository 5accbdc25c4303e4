/* static/smt/join.h: where paths meet, what was known on each becomes known under a flag for that path. */
#ifndef MSAFE_SMT_JOIN_H
#define MSAFE_SMT_JOIN_H

#include "static/smt/cone.h"
#include "static/smt/memory.h"

typedef struct {
    Facts facts;
    Memory memory;
    size_t loops; /* how many were entered on the way */
} Path;

typedef LIST(Path *) PathList;

typedef struct {
    Path path;
    Formula *taken; /* by path: the execution came that way */
    size_t count;
} Join;

/* Of at least one path. They are left as they were. */
Join join_paths(Terms *terms, const PathList *paths);

/* The value that is `symbols[i]` where `taken[i]` holds. An object that it fails to follow is exposed. */
Symbol join_symbols(Memory *memory, const Formula *taken, const Symbol *symbols, size_t count);

#endif
