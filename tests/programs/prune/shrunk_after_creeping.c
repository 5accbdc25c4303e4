// expect: heap-use-after-free
// A large block that creeps grows where it is. If it shrank there too, it would be found alive, and bytes that
// were used before would be taken for granted.
#include <stdlib.h>

static char *volatile block;
static volatile int seen;

__attribute__((noinline)) void trim(char *tail, size_t size) {
    tail[0] = tail[100] = 1;
    block = realloc(block, size - 150);
    seen = tail[0]; // FAULT
    if (rand() >= 0) seen = tail[100];
}

int main(void) {
    size_t size = 1 << 20;
    block = malloc(size);
    for (int i = 0; i < 12; i++) block = realloc(block, size += 100);
    trim(block + size - 200, size);
    free(block);
    return 0;
}
