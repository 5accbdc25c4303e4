// expect: clean
// A program that locks all its memory goes on, although the shadow is far more than could be locked.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

enum { NOBODY = 65534, SIZE = 1 << 16 };

int main(void) {
#ifdef __MSAFE__
    /* With the privilege, a call that did reach the kernel would take all the machine's memory. */
    if (geteuid() == 0 && setuid(NOBODY) != 0) return puts("word") < 0;
    if (mlockall(MCL_CURRENT | MCL_FUTURE) != 0) return 1;
#endif
    char *volatile text = malloc(SIZE);
    sscanf("word", "%s", text);
    puts(text);
    free(text);
    return 0;
}
