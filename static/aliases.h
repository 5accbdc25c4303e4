/* static/aliases.h: a module's memory, divided into classes such that no pointer may point into two.
 * Fields are not told apart. Integers are followed too, since they may carry the bits of a pointer. */
#ifndef MSAFE_ALIASES_H
#define MSAFE_ALIASES_H

#include "static/program.h"

typedef struct Memory Memory;

typedef struct {
    Arena *arena;
    const Program *program;
    Map targets;     /* from values to the Memory that they point into */
    Memory *outside; /* all that code which we cannot see may reach */
} Aliases;

Aliases aliases_find(Arena *arena, const Program *program);

/* The class that a value may point into; null for a constant that holds no address. */
Memory *memory_of(Aliases *aliases, Value value);

bool memory_is_outside(const Aliases *aliases, Memory *memory);

/* Whether a global leads to it, so that it may last from one call of a function to the next. */
bool memory_lasts(const Memory *memory);

/* Whether all the function's callers are known, so that values are followed into it and out of it. */
bool is_internal(const Aliases *aliases, Value function);

typedef enum {
    CALL_PURE,      /* its result depends on its arguments alone */
    CALL_MARKER,    /* has no effect on values, as llvm.lifetime.end has none */
    CALL_INTERNAL,  /* of a function that is_internal */
    CALL_ALLOCATES, /* realloc frees too */
    CALL_FREES,
    CALL_COPIES,
    CALL_FILLS,
    CALL_BORROWS, /* a libc function that neither keeps, follows nor frees its pointers */
    CALL_UNKNOWN,
} CallKind;

CallKind call_kind(const Aliases *aliases, Value call);

#endif
