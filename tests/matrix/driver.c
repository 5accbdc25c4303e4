/* tests/matrix/driver.c: runs cells, chooses their offsets, and checks what they did.
 *   matrix MODE CELL             runs the cell
 *   matrix --fork MODE CELL...   runs each in a child, and prints a line with its status
 * Invariant: a faulty plan touches the byte that its shape names, and a twin's only its origin.
 * Where the layout does not allow that, or a twin's result is wrong, the status is BROKEN. */
#include "tests/matrix/driver.h"

#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

enum { BROKEN = 3, MIDDLE = SIZE / 2, NEIGHBOUR_BYTE = 'n' };

#define REQUIRE(condition) require(condition, #condition)

char seen[LONGEST_RUN];
char marks[LONGEST_RUN];

static enum { FAULTY, INSIDE, RETURNING, MODE_COUNT } mode;
static const char *const mode_names[MODE_COUNT] = {"faulty", "inside", "returning"};

static struct {
    const char *origin, *neighbour;
    Shape shape;
    Plan plan;
} current;

static void require(bool holds, const char *condition) {
    if (holds) return;
    fprintf(stderr, "matrix: this does not hold: %s\n", condition);
    _exit(BROKEN);
}

static long distance(const char *from, const char *to) {
    return (long)((uintptr_t)to - (uintptr_t)from);
}

static bool within(long offset, long start, long length) {
    return offset >= start && offset < start + length;
}

static char origin_byte(long offset) {
    return (char)(offset + 1);
}

bool lies_toward(const char *from, const char *to, enum Direction direction) {
    return direction == ACROSS || (distance(from, to) > 0) == (direction == UP);
}

/* The faulty byte. Both it and `neighbour` are offsets from the origin. */
static long target_of(Shape shape, long neighbour) {
    bool up = shape.direction == UP;
    if (shape.relation == NO_OBJECT) {
        if (shape.motion == JUMPING) return neighbour + SIZE;
        return up ? SIZE : -1;
    }
    if (shape.motion == JUMPING) return neighbour + MIDDLE;
    return up ? neighbour : neighbour + SIZE - 1;
}

static void require_shape(Shape shape, long neighbour, long target) {
    REQUIRE(shape.direction == ACROSS || (target > 0) == (shape.direction == UP));
    REQUIRE(!within(target, 0, SIZE));
    REQUIRE(within(target, neighbour, SIZE) == (shape.relation != NO_OBJECT));
    if (shape.motion == JUMPING) REQUIRE(!within(target, -1, SIZE + 2));
    if (shape.relation == SAME_STRUCT) REQUIRE(neighbour == SIZE || neighbour == -SIZE);
    if (shape.relation == NO_OBJECT)
        REQUIRE(((uintptr_t)current.origin + target) % ALIGNMENT >= SIZE % ALIGNMENT);
}

static Plan plan_for(Shape shape, long target) {
    if (shape.motion == JUMPING)
        return (Plan){.step = mode == INSIDE ? MIDDLE : target,
                      .first = mode == RETURNING ? MIDDLE - target : 0,
                      .length = 1};
    if (mode != FAULTY) return (Plan){.length = SIZE};
    return target > 0 ? (Plan){.length = target + 1} : (Plan){.first = target, .length = SIZE - target};
}

Plan plan_access(char *origin, char *neighbour, Shape shape) {
    for (long offset = 0; offset < SIZE; offset++) origin[offset] = origin_byte(offset);
    memset(neighbour, NEIGHBOUR_BYTE, SIZE);
    current.origin = origin;
    current.neighbour = neighbour;
    current.shape = shape;

    long target = target_of(shape, distance(origin, neighbour));
    require_shape(shape, distance(origin, neighbour), target);
    current.plan = plan_for(shape, target);
    REQUIRE(current.plan.length < LONGEST_RUN);
    return current.plan;
}

void check_result(void) {
    /* The fault was missed. Going on with damaged memory could earn a report for something else. */
    if (mode == FAULTY) _exit(0);
    long start = current.plan.step + current.plan.first;
    bool writes = current.shape.access == WRITE;
    for (long offset = 0; offset < SIZE; offset++) {
        bool touched = within(offset, start, current.plan.length);
        REQUIRE(current.origin[offset] == (touched && writes ? MARK : origin_byte(offset)));
        REQUIRE(current.neighbour[offset] == NEIGHBOUR_BYTE);
        if (touched && !writes) REQUIRE(seen[offset - start] == origin_byte(offset));
    }
}

static void choose_mode(const char *name) {
    while (mode < MODE_COUNT && strcmp(mode_names[mode], name) != 0) mode++;
    require(mode < MODE_COUNT, "the mode is faulty, inside or returning");
}

static void run_cell(const char *name) {
    const Cell *cell = cells;
    while (cell->name && strcmp(cell->name, name) != 0) cell++;
    require(cell->name != NULL, "a cell has this name");
    cell->run();
}

/* Returns the status as Python gives it: negative for a signal. */
static int run_in_child(const char *name) {
    pid_t child = fork();
    if (child == 0) {
        run_cell(name);
        _exit(0);
    }
    int status = 0;
    REQUIRE(child > 0 && waitpid(child, &status, 0) == child);
    return WIFEXITED(status) ? WEXITSTATUS(status) : -WTERMSIG(status);
}

int main(int argc, char **argv) {
    bool forks = argc > 2 && strcmp(argv[1], "--fork") == 0;
    require(forks || argc == 3, "the arguments are MODE CELL, or --fork MODE CELL...");
    memset(marks, MARK, sizeof marks - 1);
    choose_mode(argv[forks ? 2 : 1]);
    if (!forks) {
        run_cell(argv[2]);
        return 0;
    }
    for (int i = 3; i < argc; i++) dprintf(STDOUT_FILENO, "%d\n", run_in_child(argv[i]));
    return 0;
}
