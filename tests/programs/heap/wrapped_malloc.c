// expect: clean
// A program that wraps only malloc and free gets glibc's blocks from the rest of the family.
#define _GNU_SOURCE
#include "churn.h"
#include <malloc.h>

void *__libc_malloc(size_t size);
void __libc_free(void *block);

static volatile int frees;

void *malloc(size_t size) {
    return __libc_malloc(size);
}

void free(void *block) {
    frees++;
    __libc_free(block);
}

int main(void) {
    free(opaque(calloc(3, 8)));
    free(opaque(aligned_alloc(64, 64)));
    void *grown = opaque(realloc(opaque(malloc(8)), 100));
    assert(malloc_usable_size(grown) >= 100);
    free(grown);
    assert(frees == 3);
}
