/* bench/programs/cliffs/locals.c: many threads are alive at once and then end, in a program with fifty
 * thread-local arrays. A scale of 10 gives 4,000 threads. */
#include "bench/programs/support.h"

#include <pthread.h>
#include <stdlib.h>

enum { THREADS = 400, STACK_BYTES = 128 << 10 };

#define FIVE_ARRAYS(name)                                                                         \
    _Thread_local char name##1 [WORD_CAPACITY], name##2 [WORD_CAPACITY], name##3 [WORD_CAPACITY], \
        name##4 [WORD_CAPACITY], name##5 [WORD_CAPACITY]
#define TEN_ARRAYS(name)    \
    FIVE_ARRAYS(name##_in); \
    FIVE_ARRAYS(name##_out)

TEN_ARRAYS(user);
TEN_ARRAYS(host);
TEN_ARRAYS(path);
TEN_ARRAYS(date);
TEN_ARRAYS(error);

typedef struct {
    pthread_t thread;
    uint64_t value;
} Client;

static pthread_barrier_t everyone;

static void *serve(void *argument) {
    Client *client = argument;
    size_t length = spell_word(client->value, user_in1);
    pthread_barrier_wait(&everyone);
    client->value = mix_bytes(0, user_in1, length);
    return NULL;
}

int main(int argc, char **argv) {
    int count = THREADS * requested_scale(argc, argv);
    Client *clients = allocated(calloc(count, sizeof *clients));
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, STACK_BYTES);
    pthread_barrier_init(&everyone, NULL, count);
    for (int i = 0; i < count; i++) {
        clients[i].value = i;
        require(pthread_create(&clients[i].thread, &attributes, serve, &clients[i]) == 0, "a thread starts");
    }
    uint64_t digest = 0;
    for (int i = 0; i < count; i++) {
        pthread_join(clients[i].thread, NULL);
        digest = mix(digest, clients[i].value);
    }
    print_digest("users", digest);
    free(clients);
    return 0;
}
