// Coroutines on mapped stacks go from thread to thread, each of which ends. Some are dropped with their stacks.
// expect: clean
#include "growth.h"
#include "use.h"

#include <pthread.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <ucontext.h>

enum { COUNT = 40, STACK_SIZE = 64 << 10, STEPS = 4 };

static ucontext_t scheduler, coroutines[COUNT];

static void body(int index, int depth) {
    char local[500];
    fill(local, sizeof local, (char)index);
    free(malloc(100));
    swapcontext(&coroutines[index], &scheduler);
    if (depth) body(index, depth - 1);
    verify(local, sizeof local, (char)index);
}

static void *step_all(void *unused) {
    for (int i = 0; i < COUNT; i++) {
        swapcontext(&scheduler, &coroutines[i]);
        use_locals(3);
    }
    return unused;
}

static void run_generation(void) {
    char *stacks = mmap(NULL, COUNT * STACK_SIZE, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    for (int i = 0; i < COUNT; i++) {
        getcontext(&coroutines[i]);
        coroutines[i].uc_stack = (stack_t){.ss_sp = stacks + i * STACK_SIZE, .ss_size = STACK_SIZE};
        coroutines[i].uc_link = &scheduler;
        makecontext(&coroutines[i], (void (*)(void))body, 2, i, STEPS - 2 + i % 2);
    }
    step_all(NULL);
    for (int step = 1; step < STEPS; step++) {
        pthread_t thread;
        assert(!pthread_create(&thread, NULL, step_all, NULL) && !pthread_join(thread, NULL));
    }
    munmap(stacks, COUNT * STACK_SIZE);
}

int main(void) {
    repeat_without_growth(run_generation, 50, 6144);
}
