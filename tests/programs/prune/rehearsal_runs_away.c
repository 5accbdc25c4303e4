// expect: wild-access
// A count that has wrapped fails the guard, and no check objects to mapped memory: only the hardware ends the
// loop.
#include <stddef.h>
#include <sys/mman.h>

enum { PAGE = 4096 };

__attribute__((noinline)) void fill(unsigned *words, size_t count) {
    unsigned state = 1;
    for (size_t i = 0; i < count; i++) words[i] = state = state * state + 3; // FAULT
}

int main(void) {
    volatile size_t length = 0;
    char *pages = mmap(NULL, 2 * PAGE, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    mprotect(pages + PAGE, PAGE, PROT_READ);
    fill((unsigned *)pages, length - 1);
    return 0;
}
