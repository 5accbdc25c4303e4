/* runtime/object.h: everything that a report says about an object, which may be slow to gather; and what
 * its keeper cannot do for itself. */
#ifndef MSAFE_OBJECT_H
#define MSAFE_OBJECT_H

#include "runtime/abi.h"
#include "runtime/base/caller.h"

typedef enum { STORAGE_NONE, STORAGE_HEAP, STORAGE_STACK, STORAGE_GLOBAL, STORAGE_MEMBER } Storage;
typedef enum { LIFE_LIVE, LIFE_FREED, LIFE_RETURNED, LIFE_OUT_OF_SCOPE } Life;

/* What a custom allocator declares or poisons counts as heap, wherever it lies. */
typedef enum { NOT_CARVED, CARVED_OBJECT, CARVED_REGION } Carving;

typedef struct {
    Storage storage;
    Life life;
    Carving carving;
    uintptr_t base; /* zero when the object died so long ago that only storage and life are known */
    size_t size;
    MsafeLabel label;         /* stack and global objects; may be null */
    TraceId allocated, freed; /* heap blocks; may be NO_TRACE */
} Object;

/* The object, live or dead, whose span holds `address`. */
Object object_describe(uintptr_t address);

/* Its storage and life alone, where the shadow tells them; else STORAGE_NONE. This is quick. */
Object object_outline(uintptr_t address);

/* A live stack or global object, or an array member, from what the pass knew of it. */
Object object_from_label(const MsafeObject *known);

/* A local has died. */
void object_loses_poison(uintptr_t base, size_t size);

#endif
