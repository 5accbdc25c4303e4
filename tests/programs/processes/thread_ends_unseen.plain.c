#include <limits.h>
#include <pthread.h>

static pthread_key_t key;
static void (*callback)(void);

static void destroy(void *round) {
    if ((long)round == PTHREAD_DESTRUCTOR_ITERATIONS)
        callback();
    else
        pthread_setspecific(key, (char *)round + 1);
}

static void *routine(void *first_round) {
    pthread_setspecific(key, first_round);
    return NULL;
}

void run_late(void *stack, size_t size, void (*late)(void)) {
    pthread_attr_t attributes;
    pthread_t thread;
    callback = late;
    pthread_key_create(&key, destroy);
    pthread_attr_init(&attributes);
    pthread_attr_setstack(&attributes, stack, size);
    pthread_create(&thread, &attributes, routine, (void *)1);
    pthread_join(thread, NULL);
}
