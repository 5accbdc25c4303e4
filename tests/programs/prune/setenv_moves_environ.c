// expect: heap-use-after-free
// twin: -DREPLACE_ONLY
// Adding a variable makes libc reallocate the array that environ points to.
#include <stdlib.h>

#ifdef REPLACE_ONLY
#define NAME "MSAFE_FIRST"
#else
#define NAME "MSAFE_SECOND"
#endif

extern char **environ;
static char *volatile seen;

__attribute__((noinline)) void look_twice(char **variables) {
    seen = variables[0];
    setenv(NAME, "2", 1);
    seen = variables[0]; // FAULT
}

int main(void) {
    setenv("MSAFE_FIRST", "1", 1);
    look_twice(environ);
    return 0;
}
