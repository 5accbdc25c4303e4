/* static/smt/memory.h: the objects of a trace, which of them are alive, and the scalars known to be in them.
 * Invariant: an object that is not exposed can be reached only through symbols that name it. So whoever lets
 * go of such a symbol, while the program may still have the pointer, exposes the object. */
#ifndef MSAFE_SMT_MEMORY_H
#define MSAFE_SMT_MEMORY_H

#include "static/object.h"
#include "static/smt/term.h"

/* One allocation, as made by one visit to its definition. */
typedef struct {
    KnownObject known;
    Affine size;
    size_t age;
    Formula exists;   /* it is not null */
    Formula ordinary; /* it succeeded, and no arithmetic on its size wrapped */
} Object;

/* What is known of a value. */
typedef struct Symbol {
    Affine number;        /* an integer or address; null for any other type */
    const Object *object; /* of a pointer; may be null */
    Affine base;          /* the object's address, or zero where the pointer derives from null instead */
    const struct Symbol *parts; /* of a small vector or a struct, or null */
} Symbol;

/* The bytes hold the value's. One that is zero may have any size. One with no number says only that they
 * may point into its object. */
typedef struct Cell {
    int64_t offset, size;
    Symbol value;
    const struct Cell *next;
} Cell;

typedef struct {
    const Object *object;
    const Cell *cells;
    Affine terminator; /* the offset of a byte in the object that is zero; may be null */
    Formula alive;     /* implies that it is alive, unless it is null */
    bool gone;         /* to touch it is an error, so any contents are as good as any other */
    bool released; /* it may have been freed, and the runtime lets such a pointer be moved to another block */
    bool exposed;
} Contents;

/* A global that is not listed holds anything; any other object that is not listed is gone. */
typedef struct {
    Terms *terms;
    LIST(Contents) objects;
} Memory;

Memory memory_copy(const Memory *memory);
Contents memory_look(const Memory *memory, const Object *object);
Contents *memory_edit(Memory *memory, const Object *object); /* valid until the next object is listed */

static inline Affine symbol_offset(Terms *terms, Symbol pointer) {
    return affine_subtract(terms, pointer.number, pointer.base);
}

static inline bool symbol_is_zero(Symbol value) {
    return value.number && !value.object && !value.number->count && !value.number->constant;
}

static inline bool symbols_equal(Symbol first, Symbol second) {
    return first.number == second.number && first.object == second.object && first.base == second.base;
}

/* The number is null if the bytes are not known as one scalar. */
Symbol contents_read(const Contents *contents, int64_t offset, int64_t size);

/* Records a value, and leaves the rest alone but for the cells that it overlaps. */
void memory_set(Memory *memory, const Object *object, int64_t offset, int64_t size, Symbol value);

/* Records that the bytes of a cell may still point into its value's object. */
void memory_suspect(Memory *memory, const Object *object, const Cell *cell);

/* What the program does. A null size means all of the object. */
void memory_write(Memory *memory, Symbol pointer, Affine size, Symbol value);
void memory_move(Memory *memory, Symbol to, Symbol from, Affine size);
void memory_free(Memory *memory, Symbol pointer, bool surely);
void memory_begin(Memory *memory, const Object *object);
void memory_end(Memory *memory, const Object *object);

void memory_expose(Memory *memory, const Object *object); /* which may be null */

/* For when bytes are read, and what they held is not followed. */
void memory_expose_contents(Memory *memory, Symbol pointer, Affine size);

/* What code that we cannot see may do. */
void memory_forget_exposed(Memory *memory);
void memory_doubt_exposed(Memory *memory);

/* Whether an offset is a constant that a cell can have. */
bool is_cell_offset(Affine offset);

#endif
