// expect: heap-buffer-overflow
// twin: -DCUT=50
// A large block that creeps is resized where it is. It is alive afterwards, but has lost bytes that were used.
#include <stdlib.h>

#ifndef CUT
#define CUT 150
#endif

static char *volatile block;
static volatile int seen;

__attribute__((noinline)) void trim(char *tail, size_t size) {
    tail[0] = tail[100] = 1;
    block = realloc(block, size - CUT);
    seen = tail[0];
    if (rand() >= 0) seen = tail[100]; // FAULT
}

int main(void) {
    size_t size = 1 << 20;
    block = malloc(size);
    for (int i = 0; i < 12; i++) block = realloc(block, size += 100);
    trim(block + size - 200, size);
    free(block);
    return 0;
}
