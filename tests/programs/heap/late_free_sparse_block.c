// expect: double-free
// report: Freed by .*\n.* in leave_dangling
// A pointer deep in a sparse block keeps its freed block from reuse.
#include "churn.h"

static char *volatile *holder;

static __attribute__((noinline)) void leave_dangling(void) {
    char *block = allocate_amid_others(72);
    holder[77 * MB] = block;
    free(block);
    opaque(NULL); /* no tail call */
}

int main(void) {
    holder = calloc(128 * MB, sizeof *holder);
    leave_dangling();
    try_to_reuse(72);
    free(holder[77 * MB]); // FAULT
}
