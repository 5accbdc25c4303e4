/* bench/programs/cliffs/coroutines.c: suspended coroutines each hold an escaped local, while a function
 * with a local of the same size is called often. The scale multiplies both: 10 gives 10,000 coroutines. */
#include "bench/programs/cliffs/process.h"

#include <stdlib.h>
#include <ucontext.h>

enum { COROUTINES = 1000, STACK_BYTES = 16 << 10, CALLS = 10000000 };

typedef struct {
    ucontext_t context;
    void *stack;
} Coroutine;

static ucontext_t scheduler;
static Coroutine *running;
static uint64_t digest;

__attribute__((noinline)) static void record(uint64_t *value) {
    digest += *(uint64_t *)escaped(value);
}

__attribute__((noinline)) static void record_copy(uint64_t value) {
    record(&value);
}

static void wait_once(void) {
    uint64_t local = digest + 1;
    record(&local);
    swapcontext(&running->context, &scheduler);
    record(&local);
}

static void resume(Coroutine *coroutine) {
    running = coroutine;
    swapcontext(&scheduler, &coroutine->context);
}

static void start(Coroutine *coroutine) {
    getcontext(&coroutine->context);
    coroutine->stack = allocated(malloc(STACK_BYTES));
    coroutine->context.uc_stack = (stack_t){.ss_sp = coroutine->stack, .ss_size = STACK_BYTES};
    coroutine->context.uc_link = &scheduler;
    makecontext(&coroutine->context, wait_once, 0);
    resume(coroutine);
}

int main(int argc, char **argv) {
    int scale = requested_scale(argc, argv), count = COROUTINES * scale;
    Coroutine *all = allocated(calloc(count, sizeof *all));
    for (int i = 0; i < count; i++) start(&all[i]);
    for (int left = CALLS * scale; left > 0; left--) record_copy(left);
    for (int i = 0; i < count; i++) {
        resume(&all[i]);
        free(all[i].stack);
    }
    print_digest("locals", digest);
    free(all);
    return 0;
}
