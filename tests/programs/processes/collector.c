// A conservative collector finds the pointers that are held only in escaping locals.
// expect: clean
#include <assert.h>
#include <setjmp.h>
#include <stdlib.h>

enum { CELLS = 64 };

typedef struct {
    int marked, value;
} Cell;

static Cell *cells[CELLS];
static void **stack_bottom;

__attribute__((noinline)) static void collect(void) {
    jmp_buf registers;
    setjmp(registers);
    for (void **word = (void **)&registers; word < stack_bottom; word++)
        for (int i = 0; i < CELLS; i++)
            if (cells[i] && *word == cells[i]) cells[i]->marked = 1;
    for (int i = 0; i < CELLS; i++) {
        if (cells[i] && cells[i]->marked--) continue;
        free(cells[i]);
        cells[i] = NULL;
    }
}

__attribute__((noinline)) static void make_cell(Cell **out, int value) {
    collect();
    int i = 0;
    while (cells[i]) assert(++i < CELLS);
    *out = cells[i] = calloc(1, sizeof(Cell));
    (*out)->value = value;
}

__attribute__((noinline)) static int sum_down_from(int depth) {
    Cell *fixed[2], *varying[depth + 1];
    make_cell(&fixed[1], depth);
    make_cell(&varying[depth], 1);
    int below = depth ? sum_down_from(depth - 1) : 0;
    return below + fixed[1]->value + varying[depth]->value;
}

int main(void) {
    void *bottom;
    stack_bottom = &bottom;
    for (int i = 0; i < 20; i++) assert(sum_down_from(9) == 55);
}
