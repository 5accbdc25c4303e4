// expect: double-free
// report: Freed by .*\n.* in leave_dangling
// A pointer in a library's own data, here strtok's, keeps its freed block from reuse.
#include "churn.h"

static volatile uintptr_t inverted;

static __attribute__((noinline)) void leave_dangling(void) {
    char *words = strcpy(allocate_amid_others(72), "two words");
    inverted = ~(uintptr_t)strtok(words, " ");
    free(words);
    opaque(NULL); /* no tail call */
}

int main(void) {
    leave_dangling();
    try_to_reuse(72);
    free((void *)~inverted); // FAULT
}
