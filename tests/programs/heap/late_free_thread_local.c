// expect: double-free
// flags: -static
// report: Freed by .*\n.* in leave_dangling
// A pointer in a thread-local keeps its freed block from reuse.
#include "churn.h"

static __thread char *volatile kept;

static __attribute__((noinline)) void leave_dangling(void) {
    char *block = allocate_amid_others(72);
    kept = block;
    free(block);
    opaque(NULL); /* no tail call */
}

int main(void) {
    leave_dangling();
    try_to_reuse(72);
    free(kept); // FAULT
}
