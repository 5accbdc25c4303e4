// expect: double-free
// flags: -pthread
// Of two threads that free a block at the same moment, one is reported.
#include "churn.h"
#include <pthread.h>
#include <stdatomic.h>

static atomic_int ready;

static void *free_together(void *block) {
    for (ready++; ready < 2;) continue;
    free(block); // FAULT
    return opaque(NULL);
}

int main(void) {
    void *block = malloc(12 * KB);
    pthread_t threads[2];
    for (int i = 0; i < 2; i++) pthread_create(&threads[i], NULL, free_together, block);
    for (int i = 0; i < 2; i++) pthread_join(threads[i], NULL);
}
