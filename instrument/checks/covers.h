/* instrument/checks/covers.h: the bytes that a function's accesses have shown to be legal. */
#ifndef MSAFE_COVERS_H
#define MSAFE_COVERS_H

#include "static/linear.h"
#include "static/program.h"

/* Bytes [low, high) from a family's anchor were found legal. */
typedef struct Cover {
    const struct Cover *dominator; /* the nearest of its family */
    const Place *place;
    Epoch epoch;
    int64_t low, high;
} Cover;

/* The pointers of one root that differ by constants. */
typedef struct Family {
    struct Family *older;
    Linear anchor;
    Map latest;          /* from blocks to their last cover */
    struct Check *open;  /* the latest check, which later accesses may join */
    int64_t open_offset; /* of its first member from the anchor */
    size_t open_stretch;
} Family;

typedef struct {
    Procedure *procedure;
    Map families;    /* from roots to their latest family */
    Map of_pointers; /* from pointers to the family of their constant offsets */
} Covers;

/* `offset` is the pointer's from the anchor. */
Family *family_of(Covers *covers, Value pointer, int64_t *offset);

/* Covers are added in the order of their places. */
void add_cover(Covers *covers, Family *family, Cover cover);

/* From the lowest to the highest byte that was found legal up to `place`: in this epoch, or at any time if
 * that is null. Objects are contiguous, so the bytes between are legal too. False if there are none. */
bool covered_bytes(const Family *family, const Place *place, Epoch epoch, int64_t *low, int64_t *high);

static inline bool is_covered(const Family *family, const Place *place, Epoch epoch, int64_t low,
                              int64_t high) {
    int64_t lowest = 0;
    int64_t highest = 0;
    return covered_bytes(family, place, epoch, &lowest, &highest) && lowest <= low && highest >= high;
}

#endif
