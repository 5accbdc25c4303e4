/* runtime/carve/piece.h: the record of a declared object.
 * A record is recycled once nothing holds it, and never unmapped, so a reader without the lock is safe. */
#ifndef MSAFE_CARVE_PIECE_H
#define MSAFE_CARVE_PIECE_H

#include "runtime/carve/carve.h"

typedef enum {
    PIECE_LIVE,
    PIECE_RETIRED,
    PIECE_SWEPT,     /* retired with all the others of its block */
    PIECE_DISSOLVED, /* what is left of it counts as its parent's */
} PieceState;

typedef struct Piece {
    uintptr_t base;
    size_t size;
    struct Piece *parent;      /* the object that it was declared in; in a spare record, the next spare */
    size_t holds;              /* one for each byte that it owns, and for each child */
    uintptr_t lowest, highest; /* of the pointers that have strayed from it, and of its own */
    TraceId begun, ended;
    uint8_t state; /* a PieceState */
    bool tolerant; /* declared by msafe_declare_in */
    bool leading;  /* its base is also the allocator's pointer to the block */
    bool nests;    /* objects have been declared inside it */
} Piece;

/* An index into `pieces`. Zero stands for the host. */
typedef uint32_t PieceId;
extern Piece *pieces;

/* A copy of `contents` with one hold, which is the caller's. These two need the lock. */
Piece *piece_create(Piece contents);
void piece_release(Piece *piece, size_t holds);

/* For reports. */
Object piece_describe(const Piece *piece);

static inline uintptr_t piece_end(const Piece *piece) {
    return piece->base + piece->size;
}

static inline Extent piece_extent(const Piece *piece) {
    return (Extent){EXTENT_LIVE, piece->base, piece->size};
}

static inline bool piece_holds(const Piece *piece, uintptr_t address, size_t size) {
    return extent_holds(piece_extent(piece), address, size);
}

/* These take null too. */
static inline bool piece_is(const Piece *piece, PieceState state) {
    return piece && piece->state == state;
}

/* The object, live or retired, that the piece's bytes count as; null for the host. */
static inline Piece *piece_object(Piece *piece) {
    while (piece_is(piece, PIECE_DISSOLVED)) piece = piece->parent;
    return piece;
}

#endif
