/* runtime/report/kind.h: the kinds of error, which reports and the verifier call by the same names. */
#ifndef MSAFE_KIND_H
#define MSAFE_KIND_H

#include <stdbool.h>

typedef enum {
    KIND_HEAP_BUFFER_OVERFLOW,
    KIND_STACK_BUFFER_OVERFLOW,
    KIND_GLOBAL_BUFFER_OVERFLOW,
    KIND_SUB_OBJECT_OVERFLOW,
    KIND_HEAP_USE_AFTER_FREE,
    KIND_STACK_USE_AFTER_RETURN,
    KIND_STACK_USE_AFTER_SCOPE,
    KIND_DOUBLE_FREE,
    KIND_BAD_FREE,
    KIND_NULL_DEREFERENCE,
    KIND_WILD_ACCESS,
    KIND_PARAM_OVERLAP,
    KIND_MEMORY_LEAK,
    KIND_UNSOUND_PROOF,
} Kind;

const char *kind_name(Kind kind);
bool kind_named(const char *name, Kind *kind);

#endif
