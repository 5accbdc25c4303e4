/* static/object.h: the roots that are the base of an object whose size the IR states truthfully. */
#ifndef MSAFE_STATIC_OBJECT_H
#define MSAFE_STATIC_OBJECT_H

#include "static/ir.h"

typedef enum {
    OBJECT_UNKNOWN,
    OBJECT_LOCAL,    /* an alloca; alive as locals.h says */
    OBJECT_BY_VALUE, /* a parameter's own copy; alive throughout the call */
    OBJECT_GLOBAL,   /* always alive; a thread-local too */
    OBJECT_HEAP,     /* null, or alive until something frees it */
} ObjectKind;

/* It has bytes * count * unit bytes, where a null value stands for 1 and the others are unsigned. For a local
 * the product wraps as the machine's does. */
typedef struct {
    ObjectKind kind;
    uint64_t bytes;
    Value count, unit;
    Value definition; /* the alloca, parameter, global variable or call */
} KnownObject;

KnownObject known_object(LLVMTargetDataRef layout, Value root);

static inline bool has_constant_size(const KnownObject *object) {
    return object->kind != OBJECT_UNKNOWN && !object->count && !object->unit;
}

/* Whether a global variable is an object of its own. One in a named section may be part of an array that the
 * linker assembles, and a common one may be merged with a larger. */
bool global_has_own_bounds(Value global);

/* Marks a global that the user exempted from checks. */
#define EXEMPT_METADATA "msafe.exempt"

#endif
