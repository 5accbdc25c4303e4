/* static/paths/regions.h: the objects of an execution, each with an extent, a life and a content.
 * A region is exposed once unknown code or a pointer from outside can reach it. Invariant: all that an
 * exposed region points to is exposed, and its content is forgotten, when next read, if it may have been
 * written. */
#ifndef MSAFE_PATHS_REGIONS_H
#define MSAFE_PATHS_REGIONS_H

#include "static/paths/path.h"

typedef enum {
    REGION_GLOBAL,
    REGION_LOCAL,
    REGION_HEAP,
    REGION_FUNCTION,
    REGION_FOREIGN,  /* libc's, the kernel's or the linker's: what lies beyond it is unknown, and no error */
    REGION_SYMBOLIC, /* what an unknown pointer points to; it may be any exposed region */
} RegionKind;

typedef enum { LIFE_ALIVE, LIFE_OUT_OF_SCOPE, LIFE_OVER } Life;

struct Region {
    RegionId id;
    Stamp owner;
    uint64_t open_size; /* this many bytes are surely there, and need no other care; zero is always right */
    Content content;
    Datum size;
    uint64_t address; /* in the usual layout, where none is used twice */
    Value made_at, ended_at;
    uint32_t born, died;
    uint32_t exposed_at, known_at; /* the first is zero if it is not; the second dates the content */
    RegionId older_local;          /* in the same frame */
    uint8_t kind, life, alignment_bits;
    bool read_only;
};

/* Valid until the path next changes a region or forks. */
static inline const Region *region_at(Path *path, RegionId id) {
    Region **recent = &path->search->recent[id % RECENT_REGIONS];
    if (!*recent || (*recent)->id != id) *recent = table_pointer(path->regions, id);
    return *recent;
}

Region *region_to_change(Path *path, RegionId id);

/* Its content is uninitialized. */
Region *region_create(Path *path, RegionKind kind, Datum size, uint64_t alignment, Value made_at);

void region_set_life(Path *path, RegionId id, Life life, Value at);

/* The same place in the running thread's own copy of a variable. */
Datum region_thread_local(Path *path, Datum variable);

/* Whether the bytes can be used with no check. */
static inline bool region_is_open(const Region *region, uint64_t offset, uint64_t size) {
    return offset < region->open_size && size <= region->open_size - offset;
}

/* These take pointers that have been checked, and do not fork. */
Content *region_content(Path *path, RegionId id); /* to read or to freeze */
Datum region_load(Path *path, Datum pointer, unsigned size);
void region_store(Path *path, Datum pointer, Datum value);
void region_write(Path *path, Datum pointer, Content *from, Datum from_offset, Datum size);
void region_copy(Path *path, Datum to, Datum from, Datum size);
void region_fill(Path *path, Datum pointer, Datum byte, Datum size);
void region_forget(Path *path, Datum pointer, Datum size);

/* Exposes all that can be reached from a value, or from a content. */
void region_expose(Path *path, Datum datum);
void region_expose_content(Path *path, const Content *content);

/* Exposes the variables that can be written: all of them, or those that other code can name. */
void region_expose_globals(Path *path, bool all);

/* Unknown code runs, and does what it can. */
void region_suffer_unknown_code(Path *path);

void region_set_errno(Path *path, Datum value);

#endif
