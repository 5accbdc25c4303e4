// expect: double-free
// report: Freed by .*\n.* in leave_dangling
// A pointer in a global keeps its freed block from reuse, even tagged and one past the end.
#include "churn.h"

#define TAG (0x7ffcUL << 48)

static volatile uintptr_t tagged;

static __attribute__((noinline)) void leave_dangling(void) {
    char *block = allocate_amid_others(72);
    tagged = (uintptr_t)(block + 72) | TAG;
    free(block);
    opaque(NULL); /* no tail call */
}

int main(void) {
    leave_dangling();
    try_to_reuse(72);
    free((char *)(tagged & ~TAG) - 72); // FAULT
}
