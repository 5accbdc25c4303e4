// expect: null-dereference
// flags: -fmsafe-prune=smt
// The kernel raises no fault for an address in the null page.
#include <unistd.h>

static volatile int absent = 1;

int main(void) {
    char buffer[64];
    char *path = absent ? NULL : buffer;
    if (chdir("/")) return 1;
    return !getcwd(path + 8, 8); // FAULT
}
