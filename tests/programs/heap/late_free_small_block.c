// expect: double-free
// report: Freed by .*\n.* in leave_dangling
// A pointer in a live block keeps its freed block from reuse.
#include "churn.h"

static char *volatile *holder;

static __attribute__((noinline)) void leave_dangling(void) {
    char *block = allocate_amid_others(72);
    holder[2] = block;
    free(block);
    opaque(NULL); /* no tail call */
}

int main(void) {
    holder = calloc(3, sizeof *holder);
    leave_dangling();
    try_to_reuse(72);
    free(holder[2]); // FAULT
}
