// expect: clean
// options: symbolize=0:exitcode=9
// A returned frame is dead however often its function has run since, and during later calls of the same
// frame class, except the one in each turn of the ring that has the very frame. Each try is a child.
#include "../heap/churn.h"
#include <sys/wait.h>
#include <unistd.h>

enum { RING = 31 };

static int *volatile stale;

static __attribute__((noinline)) void same(int keep, int use) {
    int local[4] = {0};
    opaque(local);
    if (keep) stale = local;
    if (use) *stale = 1;
}

static __attribute__((noinline)) void other(void) {
    int local[4] = {0};
    opaque(local);
    *stale = 1;
}

typedef enum { AFTER, IN_SAME, IN_OTHER } When;

static int is_caught(int calls, When when) {
#ifdef __MSAFE__
    if (!fork()) {
        close(STDERR_FILENO);
        same(1, 0);
        for (int i = 0; i < calls; i++) same(0, 0);
        when == AFTER ? (void)(*stale = 1) : when == IN_SAME ? same(0, 1) : other();
        _exit(0);
    }
    static int status;
    wait(&status);
    return WIFEXITED(status) && WEXITSTATUS(status) == 9;
#else
    return 1;
#endif
}

int main(void) {
    for (int calls = 0; calls <= 2 * RING; calls++) {
        assert(is_caught(calls, AFTER));
        if ((calls + 1) % RING) assert(is_caught(calls, IN_SAME) && is_caught(calls, IN_OTHER));
    }
    assert(is_caught(1000000, AFTER));
}
