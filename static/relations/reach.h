/* static/relations/reach.h: judges the uses of pointers. A use that is not proved is doubted, and then taken
 * to have been legal, so that one fault raises one alarm. */
#ifndef MSAFE_RELATIONS_REACH_H
#define MSAFE_RELATIONS_REACH_H

#include "static/relations/course.h"

/* Where an access lands: in an object, in TARGET_UNKNOWN, or in TARGET_NULL if it touches nothing. */
typedef struct {
    Target id;
    Expr offset;
} Spot;

typedef enum {
    USE_READ = 0,
    USE_WRITE = 1 << 0,
    USE_AT_MOST = 1 << 1, /* the size is only a bound, so nothing follows from the use being legal */

} UseFlag;

/* `operand` says which claims are meant. The pointer has one target. */
Spot reach_bytes(Course *course, int operand, Datum pointer, Expr size, unsigned flags);

/* The same, through an operand of the instruction. */
Spot reach_operand(Course *course, int operand, Expr size, unsigned flags);

/* Doubts the access through an operand, or else the call. Returns whether there is either claim. */
bool reach_doubt(Course *course, int operand, const char *reason);

/* Judges the member claims about an operand, or about NO_OPERAND. */
void reach_member(Course *course, int operand, Datum pointer, Expr size, unsigned flags);

/* Doubts the call unless the two stretches of bytes do not overlap. */
void reach_apart(Course *course, Spot first, Expr first_size, Spot second, Expr second_size);

static inline Spot spot_after(Spot spot, Expr distance) {
    return (Spot){spot.id, plus(spot.offset, distance)};
}

static inline Datum spot_pointer(Spot spot) {
    return pointer_datum(spot.id, spot.offset);
}

#endif
