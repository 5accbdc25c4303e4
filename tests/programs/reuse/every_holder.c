// expect: double-free
// flags: -pthread
// Wherever the one pointer to a freed block is kept, and whatever the block's size, it is not reused.
#include "../heap/churn.h"
#include <pthread.h>
#include <ucontext.h>

enum { RELAY, GLOBAL, INTERIOR, END, TAGGED, ONE_BASED, MOVED, PLACES };

static const size_t sizes[] = {20, 200, 5000, 40 * KB, 600 * KB, 9 * MB};
static void *volatile globals[PLACES];
static __thread void *volatile own;
static pthread_key_t key;

/* The freed blocks' addresses, inverted so that they hold nothing. */
static uintptr_t hidden[64];
static size_t hidden_count;

static __attribute__((noinline)) char *dangling(size_t size, long offset, int by_realloc) {
    char *block = malloc(size);
    globals[RELAY] = block + offset;
    hidden[hidden_count++] = ~(uintptr_t)block;
    free(by_realloc ? opaque(realloc(block, 2 * size)) : block);
    char *pointer = globals[RELAY];
    globals[RELAY] = NULL;
    return pointer;
}

/* Keeping a share of the new blocks makes the rest visit every free address. */
static void *hunt(void *size_as_pointer) {
    size_t size = (size_t)size_as_pointer;
    wipe_stack();
    for (size_t done = 0, count = 0; done < 3 * MB || count < 200; done += size, count++) {
        char *block = opaque(malloc(size));
        for (size_t i = 0; i < hidden_count; i++) assert(~(uintptr_t)block != hidden[i]);
        if (count % 8) free(block);
    }
    return NULL;
}

static void hunt_in_other_thread(size_t size) {
    pthread_t thread;
    pthread_create(&thread, NULL, hunt, (void *)size);
    pthread_join(thread, NULL);
}

static ucontext_t coroutine, caller;

static void keep_in_coroutine(int size) {
    void *volatile pointer = dangling(size, 0, 0);
    swapcontext(&coroutine, &caller);
    opaque(pointer);
}

static void keep_everywhere(size_t size) {
    void *volatile *small = malloc(16);
    void *volatile *large = calloc(1, MB);
    void *volatile local = dangling(size, 0, 0);
    void *escaping[1] = {dangling(size, 0, 0)};
    opaque(escaping);
    char *in_register = dangling(size, 0, 0);
    own = dangling(size, 0, 0);
    small[1] = dangling(size, 0, 0);
    large[100000] = dangling(size, 0, 0);
    pthread_setspecific(key, dangling(size, 0, 0));
    globals[GLOBAL] = dangling(size, 0, 0);
    globals[INTERIOR] = dangling(size, size / 2, 0);
    globals[END] = dangling(size, size, 0);
    globals[TAGGED] = (void *)((uintptr_t)dangling(size, 0, 0) | 0xffUL << 56);
    globals[ONE_BASED] = dangling(size, -8, 0);
    globals[MOVED] = dangling(size, 0, 1);
    getcontext(&coroutine);
    coroutine.uc_stack = (stack_t){.ss_sp = malloc(64 * KB), .ss_size = 64 * KB};
    makecontext(&coroutine, (void (*)(void))keep_in_coroutine, 1, (int)size);
    swapcontext(&caller, &coroutine);

    hunt((void *)size);
    opaque(in_register);
    hunt_in_other_thread(size);
    opaque(in_register);
    opaque(local);
    opaque(escaping);
    opaque((void *)small);
    opaque((void *)large);
    hidden_count = 0;
}

int main(void) {
    pthread_key_create(&key, NULL);
    for (size_t i = 0; i < sizeof sizes / sizeof *sizes; i++) keep_everywhere(sizes[i]);
    free(globals[MOVED]); // FAULT
}
