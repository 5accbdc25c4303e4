// The program replaces malloc, for libc too. Its stack and globals are still checked.
// expect: stack-buffer-overflow
// twin: -DEXTRA=0
#include "use.h"

#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <string.h>

#ifndef EXTRA
#define EXTRA 1
#endif

static _Alignas(16) char arena[1 << 20];
static atomic_size_t used;

void *malloc(size_t size) {
    use_locals(1);
    size_t *header = (size_t *)(arena + atomic_fetch_add(&used, (size + 31) / 16 * 16));
    *header = size;
    return header + 2;
}

void free(void *block) {
    assert(!block || (size_t)((char *)block - arena) < sizeof arena);
}

void *calloc(size_t count, size_t size) {
    return malloc(count * size);
}

void *realloc(void *block, size_t size) {
    size_t old_size = block ? ((size_t *)block)[-2] : 0;
    void *moved = malloc(size);
    return block ? memcpy(moved, block, old_size < size ? old_size : size) : moved;
}

static void *routine(void *unused) {
    free(realloc(strdup("text"), 100));
    fclose(fopen("/dev/null", "r"));
    return unused;
}

int main(void) {
    pthread_t thread;
    assert(!pthread_create(&thread, NULL, routine, NULL) && !pthread_join(thread, NULL));
    char local[8], *volatile bytes = local;
    bytes[7 + EXTRA] = 0; // FAULT
}
