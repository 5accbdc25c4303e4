// expect: clean
// flags: -pthread
// options: detect_leaks=1
// twin: -static -DSTATIC
// Nothing is freed, and each block is held in another way until a thread exits from a deep call.
#include "../heap/churn.h"
#include <dlfcn.h>
#include <locale.h>
#include <pthread.h>
#include <signal.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <time.h>
#include <ucontext.h>
#include <unistd.h>

static void *volatile held[16];
static __thread void *volatile own;
static pthread_key_t keys[40];
static pthread_barrier_t ready;

static void hold_in_libc(void) {
    setenv("HELD", "by the environment", 1);
    putenv(strdup("ALSO=held"));
    setlocale(LC_ALL, "C.UTF-8");
    localtime(&(time_t){0});
    opaque(strerror(-1));
    opaque(fopen("/dev/null", "r"));
    for (int i = 0; i < 40; i++) pthread_key_create(&keys[i], NULL);
#ifndef STATIC
    opaque(dlopen("libm.so.6", RTLD_NOW | RTLD_GLOBAL));
    opaque(dlopen("no such library", RTLD_NOW));
#endif
}

static void hold_in_mappings(void) {
    void **sparse = mmap(NULL, 1024 * MB, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    sparse[50 * MB] = malloc(1);
    mprotect(sparse, 1024 * MB, PROT_READ);
    *(void **)mmap(NULL, 1, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0) = malloc(2);
    *(void **)sbrk(64) = malloc(3);
}

static void hold_by_odd_pointers(void) {
    held[0] = (char *)malloc(48) + 48;
    held[1] = (char *)malloc(MB) + MB / 2;
    held[2] = (char *)malloc(64 * KB) + 64 * KB;
    held[3] = malloc(0);
    held[4] = (void *)((uintptr_t)malloc(8) | 0xabcdUL << 48 | 1);
    held[5] = (char *)malloc(500) - 100000;
    held[6] = (char *)malloc(600) + (1L << 41);
    for (int i = 0; i < 100; i++) {
        void **one_based = (void **)malloc(3 * sizeof(void *)) - 1;
        one_based[1] = held[7];
        one_based[2] = malloc(7);
        held[7] = one_based;
    }
}

static void hold_for_thread(void) {
    own = malloc(10);
    pthread_setspecific(keys[0], malloc(11));
    pthread_setspecific(keys[39], malloc(12));
}

static void *spin_with_registers(void *block) {
    sigset_t all;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, NULL);
    uintptr_t hidden = ~(uintptr_t)malloc(13);
    wipe_stack();
    pthread_barrier_wait(&ready);
    __asm__ volatile("not %0; movq %0, %%xmm9; xor %0, %0; 1: pause; jmp 1b" : "+r"(hidden) : "r"(block));
    return NULL;
}

static void *sleep_with_locals(void *unused) {
    void *pooled[2] = {malloc(14)};
    opaque(pooled);
    hold_for_thread();
    pthread_barrier_wait(&ready);
    pause();
    puts("woken");
    return unused;
}

static void *keep_allocating(void *unused) {
    pthread_barrier_wait(&ready);
    for (size_t size = 1;; size = size * 7 % 100003) free(realloc(opaque(malloc(size)), size + 1));
    return unused;
}

static void *finish(void *result) {
    return result;
}

static ucontext_t coroutine, caller;

static void yield_with_block(void) {
    void *volatile block = malloc(15);
    swapcontext(&coroutine, &caller);
    free(block);
}

static void hold_in_coroutine(void) {
    getcontext(&coroutine);
    coroutine.uc_stack = (stack_t){.ss_sp = malloc(64 * KB), .ss_size = 64 * KB};
    makecontext(&coroutine, yield_with_block, 0);
    swapcontext(&caller, &coroutine);
}

static void (*volatile leave)(int) = exit;

static void descend(int depth) {
    char *block = opaque(malloc(16));
    depth ? descend(depth - 1) : leave(0);
    free(block);
}

static void *exit_from_thread(void *unused) {
    pthread_barrier_wait(&ready);
    usleep(100 * 1000); /* for the others to reach their loops */
    int status = 0;
    if (!fork()) descend(3);
    wait(&status);
    printf("child %d\n", status);
    descend(20);
    return unused;
}

/* Between these two, no scan could see the block. */
static uintptr_t disguised;

static void disguise(void) {
    disguised = ~(uintptr_t)malloc(17);
}

static __attribute__((destructor)) void release(void) {
    free((void *)~disguised);
}

int main(void) {
    atexit(disguise);
    hold_in_libc();
    hold_in_mappings();
    hold_by_odd_pointers();
    hold_for_thread();
    hold_in_coroutine();

    pthread_t thread;
    pthread_barrier_init(&ready, NULL, 5);
    pthread_create(&thread, NULL, spin_with_registers, malloc(18));
    pthread_create(&thread, NULL, sleep_with_locals, NULL);
    pthread_create(&thread, NULL, keep_allocating, NULL);
    pthread_create(&thread, NULL, exit_from_thread, NULL);
    pthread_create(&thread, NULL, finish, malloc(19));
    pthread_create(&thread, NULL, finish, NULL);
    pthread_join(thread, NULL);
    wipe_stack();
    pthread_barrier_wait(&ready);
    pause();
}
