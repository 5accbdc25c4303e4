/* runtime/carve/piece.c: hands out records, and takes them back. */
#include "runtime/carve/piece.h"

#include "runtime/base/message.h"
#include "runtime/base/system.h"

#define MAX_PIECES (1UL << 30)

Lock carve_lock;
Piece *pieces;

static Piece *spares;

static Piece *take_record(void) {
    static size_t used = 1;
    Piece *spare = spares;
    if (spare) {
        spares = spare->parent;
        return spare;
    }
    if (!pieces) pieces = system_map(MAX_PIECES * sizeof *pieces);
    if (used == MAX_PIECES) runtime_fail("cannot keep track of more than %zu declared objects", MAX_PIECES);
    return &pieces[used++];
}

Piece *piece_create(Piece contents) {
    contents.holds = 1;
    contents.lowest = contents.base;
    contents.highest = piece_end(&contents);
    if (contents.parent) contents.parent->holds++;
    Piece *piece = take_record();
    *piece = contents;
    return piece;
}

void piece_release(Piece *piece, size_t holds) {
    if (!piece) return;
    piece->holds -= holds;
    if (piece->holds) return;
    piece_release(piece->parent, 1);
    piece->state = PIECE_RETIRED; /* or a late reader could follow the list of spares as parents */
    piece->parent = spares;
    spares = piece;
}

Object piece_describe(const Piece *piece) {
    return (Object){.storage = STORAGE_HEAP,
                    .carving = CARVED_OBJECT,
                    .life = piece->state == PIECE_LIVE ? LIFE_LIVE : LIFE_FREED,
                    .base = piece->base,
                    .size = piece->size,
                    .allocated = piece->begun,
                    .freed = piece->ended};
}
