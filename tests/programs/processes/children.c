// Children are made in every way while other threads allocate, and with fork handlers that allocate too.
// expect: clean
#include "use.h"

#include <pthread.h>
#include <spawn.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

extern char **environ;

static atomic_bool done;
static void *_Atomic shared[64];

static void allocate(unsigned count) {
    for (unsigned i = 0; i < count; i++) free(atomic_exchange(&shared[i % 64], malloc(1 << i % 19)));
    use_locals(4);
}

static void *keep_allocating(void *unused) {
    do allocate(100);
    while (!done);
    return unused;
}

static void around_fork(void) {
    allocate(20);
}

static void register_handlers(void) {
    pthread_atfork(around_fork, around_fork, around_fork);
}

__attribute__((section(".preinit_array"), used)) static void (*const early)(void) = register_handlers;

static void expect_success(pid_t child) {
    int status = -1;
    assert(waitpid(child, &status, 0) == child && status == 0);
}

static void run_forked(void) {
    pid_t child = fork();
    if (!child) {
        pthread_t thread;
        done = 1;
        allocate(200);
        _exit(pthread_create(&thread, NULL, keep_allocating, NULL) || pthread_join(thread, NULL));
    }
    expect_success(child);
}

/* The child never leaves this frame, and it lies in the parent's memory. */
static void replace_child(void) {
    char name[] = "true";
    char *arguments[] = {name, NULL};
    execvp(name, arguments);
    _exit(1);
}

static void run_spawned(void) {
    char name[] = "true";
    char *arguments[] = {name, NULL};
    pid_t child = vfork();
    if (!child) replace_child();
    expect_success(child);
    assert(!posix_spawnp(&child, name, NULL, NULL, arguments, environ));
    expect_success(child);
}

int main(void) {
    pthread_t threads[2];
    for (int i = 0; i < 2; i++) pthread_create(&threads[i], NULL, keep_allocating, NULL);
    for (int i = 0; i < 10; i++) {
        run_forked();
        run_spawned();
    }
    done = 1;
    for (int i = 0; i < 2; i++) pthread_join(threads[i], NULL);
}
