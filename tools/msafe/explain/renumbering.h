/* tools/msafe/explain/renumbering.h: undoes #line, for an amalgamation whose parts are not at hand. */
#ifndef MSAFE_EXPLAIN_RENUMBERING_H
#define MSAFE_EXPLAIN_RENUMBERING_H

#include "static/arena.h"

/* `count` lines of a file, from `start`, go by this name and are numbered from `first`. */
typedef struct {
    const char *name;
    unsigned first, start, count;
} Renumbering;

typedef LIST(Renumbering) Renumberings;

Renumberings renumberings_in(Arena *arena, const char *path);

/* The line of the file itself; 0 unless exactly one has this name and number. */
unsigned true_line(Renumberings renumberings, const char *name, unsigned line);

#endif
