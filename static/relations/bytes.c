/* static/relations/bytes.c: models of the functions that copy, fill and search counted bytes. */
#include "static/relations/cells.h"
#include "static/relations/models.h"

static Expr copy_bytes(Course *course, bool may_overlap) {
    Expr count = size_argument(course, 2);
    Spot from = reach_operand(course, 1, count, USE_READ);
    Spot to = reach_operand(course, 0, count, USE_WRITE);
    if (!may_overlap) reach_apart(course, to, count, from, count);
    cells_copy(course, to, from, count);
    yield_argument(course, 0, literal(0));
    return count;
}

static void copy_block(Course *course) {
    copy_bytes(course, false);
}

static void copy_block_to_end(Course *course) {
    yield_argument(course, 0, copy_bytes(course, false));
}

static void move_bytes(Course *course) {
    copy_bytes(course, true);
}

static void fill_block(Course *course) {
    Expr count = size_argument(course, 2);
    Spot spot = reach_operand(course, 0, count, USE_WRITE);
    Expr byte = course_bits(course, argument(course, 1));
    Bytes bytes = byte->count ? BYTES_ANY : BYTES_NONZERO;
    if (!byte->count && !(byte->constant & UINT8_MAX)) bytes = BYTES_ZERO;
    if (bytes == BYTES_NONZERO) runs_anchor(course, spot);
    cells_fill(course, spot, count, bytes);
    yield_argument(course, 0, literal(0));
}

static void clear_block(Course *course) {
    Expr count = size_argument(course, 1);
    cells_fill(course, reach_operand(course, 0, count, USE_WRITE), count, BYTES_ZERO);
}

static void find_byte(Course *course) {
    Expr count = size_argument(course, 2);
    reach_operand(course, 0, count, USE_AT_MOST);
    if (course_choose(course, 2))
        course_yield(course, null_datum());
    else
        yield_argument(course, 0, constraints_between(known_in(course), literal(0), shifted(count, -1)));
}

const Model models_of_bytes[] = {
    {"llvm.memcpy.", "ppi", copy_block},   {"memcpy", "ppi", copy_block},
    {"mempcpy", "ppi", copy_block_to_end}, {"llvm.memmove.", "ppi", move_bytes},
    {"memmove", "ppi", move_bytes},        {"llvm.memset.", "pii", fill_block},
    {"memset", "pii", fill_block},         {"bzero", "pi", clear_block},
    {"explicit_bzero", "pi", clear_block}, {"memchr", "pii", find_byte},
    {"memrchr", "pii", find_byte},         {0},
};
