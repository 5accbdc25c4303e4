/* bench/programs/cliffs/crowd.c: four threads churn small blocks beside a live heap of 100 MB, which is full
 * of pointers and which they consult now and then. Each has its own digest, so the schedule does not matter.
 */
#include "bench/programs/support.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>

enum { THREADS = 4, LIVE_BYTES = 100 << 20, SLOTS = 1000, REPLACEMENTS = 400000, CONSULT_EVERY = 64 };

typedef struct Record {
    const struct Record *earlier[4];
    uint64_t fields[12];
} Record;

enum { RECORDS = LIVE_BYTES / sizeof(Record) };

typedef struct {
    pthread_t thread;
    Record *const *records;
    int replacements;
    uint64_t seed, digest;
} Worker;

static Record **new_records(void) {
    Random random = {25};
    Record **records = allocated(malloc(RECORDS * sizeof *records));
    for (uint32_t i = 0; i < RECORDS; i++) {
        Record *record = records[i] = allocated(malloc(sizeof *record));
        for (size_t n = 0; n < COUNT_OF(record->earlier); n++)
            record->earlier[n] = records[i - random_skewed(&random, i)];
        for (size_t n = 0; n < COUNT_OF(record->fields); n++) record->fields[n] = i + n;
    }
    return records;
}

/* Every byte holds the block's size. */
static uint8_t *new_block(Random *random) {
    size_t size = 16 + random_below(random, 112);
    return memset(allocated(malloc(size)), (int)size, size);
}

static void *churn(void *argument) {
    Worker *worker = argument;
    Random random = {worker->seed};
    uint8_t *slots[SLOTS];
    uint64_t digest = 0;
    for (int i = 0; i < SLOTS; i++) slots[i] = new_block(&random);
    for (int i = 0; i < worker->replacements; i++) {
        uint8_t **slot = &slots[random_below(&random, SLOTS)];
        digest = mix(digest, (*slot)[**slot - 1]);
        free(*slot);
        *slot = new_block(&random);
        if (i % CONSULT_EVERY == 0)
            digest += worker->records[random_below(&random, RECORDS)]->earlier[0]->fields[0];
    }
    for (int i = 0; i < SLOTS; i++) free(slots[i]);
    worker->digest = digest;
    return NULL;
}

int main(int argc, char **argv) {
    int replacements = REPLACEMENTS * requested_scale(argc, argv);
    Record **records = new_records();
    Worker workers[THREADS];
    for (int i = 0; i < THREADS; i++) {
        workers[i] = (Worker){.records = records, .replacements = replacements, .seed = 26 + i};
        require(pthread_create(&workers[i].thread, NULL, churn, &workers[i]) == 0, "a worker starts");
    }
    uint64_t digest = 0;
    for (int i = 0; i < THREADS; i++) {
        pthread_join(workers[i].thread, NULL);
        digest = mix(digest, workers[i].digest);
    }
    print_digest("blocks", digest);
    for (uint32_t i = 0; i < RECORDS; i++) free(records[i]);
    free(records);
    return 0;
}
