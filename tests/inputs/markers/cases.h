/* A file of faulty functions, of which a run calls the one that its argument names. Each has one line that
 * ends in a comment with the kind of its report. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static volatile int zero;

#define CASE(name)                                                                   \
    static void name(void);                                                          \
    __attribute__((constructor)) static void choose_##name(int count, char **words) { \
        if (count > 1 && strcmp(words[1], #name) == 0) name();                       \
    }                                                                                \
    __attribute__((noinline)) static void name(void)

int main(void) {
    return 0;
}
