/* bench/programs/cliffs/sparse.c: a direct-indexed table of 5 GB from calloc, of which a few scattered runs
 * are used. Its records link to each other, so nearly every pointer followed lies deep inside the block. */
#include "bench/programs/support.h"

#include <stdlib.h>

#define TABLE_BYTES (5ULL << 30)

enum { RUNS = 64, RUN_RECORDS = 512, WALKS = 20000, WALK_STEPS = 200 };

typedef struct Record {
    struct Record *links[2];
    uint64_t weight, visits;
} Record;

static Record *pick(Random *random, Record *table) {
    size_t spacing = TABLE_BYTES / sizeof *table / RUNS;
    size_t run_end = (1 + random_below(random, RUNS)) * spacing;
    return &table[run_end - 1 - random_below(random, RUN_RECORDS)];
}

/* A record gets its links when it is first reached. */
static uint64_t walk(Random *random, Record *table) {
    uint64_t total = 0;
    Record *record = pick(random, table);
    for (int step = 0; step < WALK_STEPS; step++) {
        if (record->visits++ == 0) {
            record->links[0] = pick(random, table);
            record->links[1] = pick(random, table);
            record->weight = random_below(random, 1000);
        }
        total += record->weight;
        record = record->links[total & 1];
    }
    return total;
}

int main(int argc, char **argv) {
    Record *table = allocated(calloc(TABLE_BYTES / sizeof *table, sizeof *table));
    Random random = {23};
    uint64_t digest = 0;
    for (int left = WALKS * requested_scale(argc, argv); left > 0; left--)
        digest = mix(digest, walk(&random, table));
    print_digest("walks", digest);
    free(table);
    return 0;
}
