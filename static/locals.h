/* static/locals.h: where a function's allocas are in scope, and which of them others can get hold of. */
#ifndef MSAFE_LOCALS_H
#define MSAFE_LOCALS_H

#include "static/access.h"

typedef struct {
    Value definition; /* an alloca, or a by-value parameter */
    bool dynamic;     /* not allocated once on entry: it ends at a stackrestore */
    bool scoped;      /* lifetime markers that we trust say when it lives */
    /* Its address is used where it is not known to be this object's, or where it may be out of scope. Only
     * the shadow can tell then. */
    bool needs_shadow;
    size_t bit; /* in the sets of the scope analysis */
} Local;

typedef struct {
    LIST(Local *) all;
    Map by_definition;
    Map doubtful; /* the instructions that use a local which may be out of scope */
    struct Scopes *scopes;
} Locals;

Locals locals_find(Arena *arena, const Flow *flow, const Roots *roots);

static inline Local *local_of(const Locals *locals, Value root) {
    return map_get(&locals->by_definition, root);
}

/* Whether each local that is the root of one of the instruction's operands is certainly alive there. */
static inline bool locals_in_scope(const Locals *locals, Value instruction) {
    return !map_get(&locals->doubtful, instruction);
}

typedef enum { SCOPE_ENDED, SCOPE_OPEN, SCOPE_UNSURE } ScopeState;

ScopeState local_scope_at_start(const Locals *locals, const Local *local, const Block *block);
bool local_may_live_at_end(const Locals *locals, const Local *local, const Block *block);

/* The local that a lifetime marker is about; null for any other instruction. */
Local *local_marked_by(const Locals *locals, Value instruction, bool *begins);

#endif
