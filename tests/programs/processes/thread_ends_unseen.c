// A plain thread first needs the runtime in its last round of destructors, so it is never detached. Its stack,
// which held its thread-locals, is then used for something else.
// expect: clean
#include "use.h"

#include <sys/mman.h>

void run_late(void *stack, size_t size, void (*late)(void));

__thread char own[40];

static void late(void) {
    use_locals(1);
    fill(own, sizeof own, 1);
}

int main(void) {
    enum { SIZE = 32 << 10 };
    char *stack = mmap(NULL, SIZE, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    run_late(stack, SIZE, late);
    for (char *at = stack; at + 200 <= stack + SIZE; at += 8) fill(at, 200, 0);
}
