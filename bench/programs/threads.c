/* bench/programs/threads.c: producers pass batches of messages through a bounded queue to consumers,
 * which decode and free them. Digests are summed, so the result does not depend on the schedule. */
#include "bench/programs/support.h"

#include <pthread.h>
#include <stdlib.h>

enum { PAIRS = 2, BATCHES_PER_THREAD = 6000, BATCH_MESSAGES = 128, QUEUE_CAPACITY = 64, MOST_SAMPLES = 100 };

typedef struct Message {
    struct Message *next;
    size_t count;
    uint16_t deltas[];
} Message;

typedef struct {
    pthread_mutex_t lock;
    pthread_cond_t has_room, has_batch;
    Message *batches[QUEUE_CAPACITY];
    size_t added, taken;
} Queue;

typedef struct {
    pthread_t producer, consumer;
    Queue *queue;
    uint64_t seed, digest;
} Pair;

static void queue_add(Queue *queue, Message *batch) {
    pthread_mutex_lock(&queue->lock);
    while (queue->added - queue->taken == QUEUE_CAPACITY) pthread_cond_wait(&queue->has_room, &queue->lock);
    queue->batches[queue->added++ % QUEUE_CAPACITY] = batch;
    pthread_cond_signal(&queue->has_batch);
    pthread_mutex_unlock(&queue->lock);
}

static Message *queue_take(Queue *queue) {
    pthread_mutex_lock(&queue->lock);
    while (queue->added == queue->taken) pthread_cond_wait(&queue->has_batch, &queue->lock);
    Message *batch = queue->batches[queue->taken++ % QUEUE_CAPACITY];
    pthread_cond_signal(&queue->has_room);
    pthread_mutex_unlock(&queue->lock);
    return batch;
}

static Message *encode(Random *random, Message *next) {
    size_t count = 1 + random_below(random, MOST_SAMPLES);
    Message *message = allocated(malloc(sizeof *message + count * sizeof(uint16_t)));
    message->next = next;
    message->count = count;
    for (size_t i = 0; i < count; i++) message->deltas[i] = random_below(random, 1000);
    return message;
}

static uint64_t decode(const Message *message) {
    uint32_t histogram[16] = {0}, level = 0;
    for (size_t i = 0; i < message->count; i++) {
        level += message->deltas[i];
        histogram[level % COUNT_OF(histogram)]++;
    }
    return mix_bytes(level, histogram, sizeof histogram);
}

static void *produce(void *argument) {
    const Pair *pair = argument;
    Random random = {pair->seed};
    for (int i = 0; i < BATCHES_PER_THREAD; i++) {
        Message *batch = NULL;
        for (int n = 0; n < BATCH_MESSAGES; n++) batch = encode(&random, batch);
        queue_add(pair->queue, batch);
    }
    return NULL;
}

static void *consume(void *argument) {
    Pair *pair = argument;
    uint64_t digest = 0;
    for (int i = 0; i < BATCHES_PER_THREAD; i++) {
        for (Message *message = queue_take(pair->queue), *next; message; message = next) {
            next = message->next;
            digest += decode(message);
            free(message);
        }
    }
    pair->digest = digest;
    return NULL;
}

int main(void) {
    Queue queue = {.lock = PTHREAD_MUTEX_INITIALIZER,
                   .has_room = PTHREAD_COND_INITIALIZER,
                   .has_batch = PTHREAD_COND_INITIALIZER};
    Pair pairs[PAIRS];
    for (int i = 0; i < PAIRS; i++) {
        pairs[i] = (Pair){.queue = &queue, .seed = 11 + i};
        require(pthread_create(&pairs[i].producer, NULL, produce, &pairs[i]) == 0, "a producer starts");
        require(pthread_create(&pairs[i].consumer, NULL, consume, &pairs[i]) == 0, "a consumer starts");
    }
    uint64_t digest = 0;
    for (int i = 0; i < PAIRS; i++) {
        pthread_join(pairs[i].producer, NULL);
        pthread_join(pairs[i].consumer, NULL);
        digest += pairs[i].digest;
    }
    print_digest("messages", digest);
    return 0;
}
