// expect: double-free
// flags: -pthread
// A pointer on a waiting thread's stack keeps its freed block from reuse.
#include "churn.h"
#include <pthread.h>

static pthread_barrier_t barrier;

static void *wait_with_pointer(void *unused) {
    char *volatile block = allocate_amid_others(72);
    free(block);
    pthread_barrier_wait(&barrier);
    pthread_barrier_wait(&barrier);
    occupy(72);
    free(block); // FAULT
    return unused;
}

int main(void) {
    pthread_t thread;
    pthread_barrier_init(&barrier, NULL, 2);
    pthread_create(&thread, NULL, wait_with_pointer, NULL);
    pthread_barrier_wait(&barrier);
    churn(200, 64 * MB);
    pthread_barrier_wait(&barrier);
    pthread_join(thread, NULL);
}
