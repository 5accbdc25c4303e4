/* tests/long/stress.c: eight threads allocate, free each other's blocks and fork, for argv[1] seconds.
 * Prints the resident kilobytes and each thread's count of forks once a second. */
#include <assert.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

enum { THREADS = 8, SLOTS = 4096, STEPS_PER_FORK = 10000, STEPS_IN_CHILD = 500 };

typedef struct {
    size_t size;
    unsigned char bytes[];
} Block;

typedef struct {
    pthread_t thread;
    unsigned seed;
    atomic_ulong forks;
} Worker;

static Block *_Atomic slots[SLOTS];
static atomic_bool done;

/* Mostly small, and one in a thousand up to a megabyte. */
static size_t random_size(unsigned *seed) {
    int rarity = rand_r(seed) % 1000;
    return 1 + rand_r(seed) % (rarity == 0 ? 1 << 20 : rarity < 50 ? 1 << 14 : 256);
}

/* A block that was handed out twice, or freed early, would lose its last byte. */
static void step(unsigned *seed) {
    Block *_Atomic *slot = &slots[rand_r(seed) % SLOTS];
    Block *block = atomic_exchange(slot, NULL);
    assert(!block || block->bytes[block->size - 1] == (unsigned char)block->size);
    if (rand_r(seed) % 4) {
        free(block);
        block = NULL;
    }
    size_t size = random_size(seed);
    Block *resized = realloc(block, sizeof *block + size);
    assert(resized);
    resized->size = size;
    memset(resized->bytes, (unsigned char)size, size);
    free(atomic_exchange(&slots[rand_r(seed) % SLOTS], resized));
}

static void take_steps(unsigned seed, int count) {
    while (count--) step(&seed);
}

static void *work(void *argument) {
    Worker *worker = argument;
    for (; !done; worker->forks++) {
        take_steps(rand_r(&worker->seed), STEPS_PER_FORK);
        pid_t child = fork();
        if (!child) {
            take_steps(worker->seed, STEPS_IN_CHILD);
            _exit(0);
        }
        int status = -1;
        pid_t ended = waitpid(child, &status, 0);
        assert(ended == child && status == 0);
    }
    return NULL;
}

static void print_sample(const Worker *workers) {
    char line[100];
    FILE *file = fopen("/proc/self/statm", "r");
    const char *sizes = file ? fgets(line, sizeof line, file) : NULL;
    assert(sizes);
    (void)fclose(file);
    printf("%ld", strtol(strchr(sizes, ' '), NULL, 10) * 4);
    for (int i = 0; i < THREADS; i++) printf(" %lu", workers[i].forks);
    printf("\n");
}

int main(int argc, char **argv) {
    static Worker workers[THREADS];
    assert(argc == 2);
    for (int i = 0; i < THREADS; i++) {
        workers[i].seed = i;
        int error = pthread_create(&workers[i].thread, NULL, work, &workers[i]);
        assert(!error);
    }
    for (long seconds = strtol(argv[1], NULL, 10); seconds; seconds--) {
        sleep(1);
        print_sample(workers);
    }
    done = true;
    for (int i = 0; i < THREADS; i++) pthread_join(workers[i].thread, NULL);
}
