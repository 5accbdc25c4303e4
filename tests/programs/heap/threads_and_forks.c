// expect: clean
// flags: -pthread
// Threads free each other's blocks, allocate as they end, load libraries and fork, and no block is shared.
#include "churn.h"
#include <dlfcn.h>
#include <pthread.h>
#include <stdatomic.h>
#include <sys/wait.h>
#include <unistd.h>

enum { THREADS = 4, GENERATIONS = 5, TURNS = 30000, SHELVES = 1024 };
static size_t *_Atomic shelves[SHELVES];
static pthread_key_t key;

static void replace_one(uint64_t *random) {
    size_t words = 2 + next_random(random) % (next_random(random) % 64 ? 30 : 5000);
    size_t *block = malloc(words * sizeof *block);
    block[0] = words;
    for (size_t i = 1; i < words; i++) block[i] = *random;
    block = atomic_exchange(&shelves[next_random(random) % SHELVES], block);
    for (size_t i = 1; block && i < block[0]; i++) assert(block[i] == block[1]);
    free(block);
}

static void fork_and_allocate(uint64_t random) {
    pid_t child = fork();
    if (child == 0) {
        for (int turn = 0; turn < TURNS / 3; turn++) replace_one(&random);
        _exit(0);
    }
    int status;
    assert(waitpid(child, &status, 0) == child && status == 0);
}

static void allocate_while_ending(void *value) {
    churn(40, 4 * KB);
    churn(20 * KB, 100 * KB);
    pthread_setspecific(key, value);
}

static void *work(void *seed) {
    uint64_t random = (uintptr_t)seed;
    pthread_setspecific(key, &key);
    for (int turn = 1; turn <= TURNS; turn++) {
        replace_one(&random);
        if (turn % (TURNS / 2) == 0) fork_and_allocate(random);
        if (turn % 1000 == 0) dlclose(dlopen("libm.so.6", RTLD_NOW));
    }
    return NULL;
}

int main(void) {
    pthread_key_create(&key, allocate_while_ending);
    for (uintptr_t generation = 0; generation < GENERATIONS; generation++) {
        pthread_t threads[THREADS];
        for (uintptr_t i = 0; i < THREADS; i++)
            pthread_create(&threads[i], NULL, work, (void *)(generation * THREADS + i));
        for (int i = 0; i < THREADS; i++) pthread_join(threads[i], NULL);
    }
    assert(peak_memory() < 40 * MB);
}
