/* runtime/report/kind.c: the names are part of the interface: users match and suppress by them. */
#include "runtime/report/kind.h"

#include "runtime/report/text.h"

static const char *const kind_names[] = {
    [KIND_HEAP_BUFFER_OVERFLOW] = "heap-buffer-overflow",
    [KIND_STACK_BUFFER_OVERFLOW] = "stack-buffer-overflow",
    [KIND_GLOBAL_BUFFER_OVERFLOW] = "global-buffer-overflow",
    [KIND_SUB_OBJECT_OVERFLOW] = "sub-object-overflow",
    [KIND_HEAP_USE_AFTER_FREE] = "heap-use-after-free",
    [KIND_STACK_USE_AFTER_RETURN] = "stack-use-after-return",
    [KIND_STACK_USE_AFTER_SCOPE] = "stack-use-after-scope",
    [KIND_DOUBLE_FREE] = "double-free",
    [KIND_BAD_FREE] = "bad-free",
    [KIND_NULL_DEREFERENCE] = "null-dereference",
    [KIND_WILD_ACCESS] = "wild-access",
    [KIND_PARAM_OVERLAP] = "param-overlap",
    [KIND_MEMORY_LEAK] = "memory-leak",
    [KIND_UNSOUND_PROOF] = "unsound-proof",
};

const char *kind_name(Kind kind) {
    return kind_names[kind];
}

bool kind_named(const char *name, Kind *kind) {
    for (*kind = 0; *kind < sizeof kind_names / sizeof *kind_names; ++*kind)
        if (same_string(name, kind_names[*kind])) return true;
    return false;
}
