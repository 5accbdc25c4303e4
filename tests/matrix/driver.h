/* tests/matrix/driver.h: what a generated cell and the driver know of each other.
 * A cell makes two arrays, asks where to access, does so, and has the result checked. */
#ifndef MSAFE_MATRIX_DRIVER_H
#define MSAFE_MATRIX_DRIVER_H

#include <stdbool.h>

enum {
    ALIGNMENT = 16,
    SIZE = 2 * ALIGNMENT + 1, /* of every array; it leaves the most padding */
    LONGEST_RUN = 4096,
    MARK = 'x', /* what a write writes */
};

/* The axes that decide the offsets; cells.py explains them. */
typedef struct {
    enum { OTHER_OBJECT, SAME_STRUCT, NO_OBJECT } relation;
    enum Direction { UP, DOWN, ACROSS } direction;
    enum { LINEAR, JUMPING } motion;
    enum { READ, WRITE } access;
} Shape;

/* The cell adds `step` to its origin, and then touches `length` bytes from index `first`. */
typedef struct {
    long step, first, length;
} Plan;

typedef struct {
    const char *name;
    void (*run)(void);
} Cell;

extern const Cell cells[];      /* ends with a null name */
extern char seen[LONGEST_RUN];  /* a read copies its bytes here */
extern char marks[LONGEST_RUN]; /* a string of MARK */

bool lies_toward(const char *from, const char *to, enum Direction direction);
Plan plan_access(char *origin, char *neighbour, Shape shape);
void check_result(void);

#endif
