// A branch depends on a result that the callee did not set.
#include <stdio.h>

__attribute__((noinline)) void parse(const char *text, int *result) {
    if (*text == '1')
        *result = 1;
}

int main(void) {
    const char *volatile text = "x";
    int result;
    parse(text, &result);
    if (result == 77) // FAULT
        puts("found");
    return 0;
}
