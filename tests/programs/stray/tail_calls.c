// expect: clean
// Calls that pass and return pointers still become jumps.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#ifdef __OPTIMIZE__
enum { LENGTH = 4000000 };
#else
enum { LENGTH = 4000 };
#endif

const char *odd(const char *p, long step);
__attribute__((noinline)) const char *even(const char *p, long step) { return *p ? odd(p + step, step) : p; }
__attribute__((noinline)) const char *odd(const char *p, long step) { return *p ? even(p + step, step) : NULL; }

int main(int count, char **arguments) {
    char *text = calloc(LENGTH + 1, 1);
    memset(text, 'x', LENGTH);
    printf("%d\n", even(text, (count > 0) + !arguments) == text + LENGTH);
}
