// Threads that start and end in every way, by the thousand, leave nothing behind.
// expect: clean
#include "growth.h"
#include "use.h"

#include <pthread.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <threads.h>
#include <unistd.h>

int plain_create(pthread_t *thread, const pthread_attr_t *attributes, void *(*routine)(void *));

static __thread char own[40];
static pthread_key_t key;

/* Asks to be called in every round of destructors. */
static void destroy(void *block) {
    use_locals(2);
    fill(own, sizeof own, 'd');
    free(realloc(malloc(8), 80));
    pthread_setspecific(key, block);
}

static void clean_up(void *buffer) {
    verify(buffer, 300, 'c');
}

static void *returns(void *unused) {
    use_locals(3);
    fill(own, sizeof own, 'r');
    pthread_setspecific(key, &key);
    return unused;
}

static void *only_has_destructor(void *unused) {
    pthread_setspecific(key, &key);
    return unused;
}

static void *exits(void *unused) {
    char buffer[3000];
    fill(buffer, sizeof buffer, 'e');
    pthread_exit(returns(unused));
}

static void *is_cancelled(void *unused) {
    char buffer[300];
    fill(buffer, sizeof buffer, 'c');
    pthread_cleanup_push(clean_up, buffer);
    pthread_cancel(pthread_self());
    pause();
    pthread_cleanup_pop(0);
    return unused;
}

static int c11(void *unused) {
    returns(unused);
    return -7;
}

static void run_each(const pthread_attr_t *attributes) {
    void *(*const routines[])(void *) = {returns, only_has_destructor, exits, is_cancelled};
    for (size_t i = 0; i < sizeof routines / sizeof *routines; i++) {
        pthread_t thread;
        assert(!pthread_create(&thread, attributes, routines[i], NULL) && !pthread_join(thread, NULL));
        assert(!plain_create(&thread, attributes, routines[i]) && !pthread_join(thread, NULL));
    }
}

static void run_all(void) {
    run_each(NULL);
    thrd_t thread;
    int result = 0;
    assert(thrd_create(&thread, c11, NULL) == thrd_success && thrd_join(thread, &result) == thrd_success);
    assert(result == -7);
}

/* Afterwards the memory is the program's again, all of it. */
static void run_on(char *stack, size_t size) {
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    assert(!pthread_attr_setstack(&attributes, stack, size));
    run_each(&attributes);
    for (char *at = stack; at + 200 <= stack + size; at += 8) fill(at, 200, 0);
}

static void *outlives_main(void *main_thread) {
    pthread_join(*(pthread_t *)main_thread, NULL);
    returns(NULL);
    puts("done");
    return NULL;
}

int main(void) {
    enum { SIZE = 32 << 10 };
    static char global_stack[SIZE];
    static pthread_t main_thread, last;
    pthread_key_create(&key, destroy);
    run_on(global_stack, SIZE);
    run_on(malloc(SIZE), SIZE);
    run_on(mmap(NULL, SIZE, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0), SIZE);
    repeat_without_growth(run_all, 100, 4096);
    main_thread = pthread_self();
    pthread_create(&last, NULL, outlives_main, &main_thread);
    pthread_exit(NULL);
}
