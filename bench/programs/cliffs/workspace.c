/* bench/programs/cliffs/workspace.c: before each job a workspace of 16 MB is poisoned whole, and three
 * hash tables in it are unpoisoned again, as compressors do. */
#include "bench/programs/cliffs/process.h"

#include <sanitizer/asan_interface.h>
#include <stdlib.h>

enum { WORKSPACE_BYTES = 16 << 20, TABLES = 3, TABLE_BYTES = 4 << 20, REDZONE = 128 };
enum { JOBS = 40, PROBES = 200000 };

static uint64_t count_into(uint8_t *table, Random *random) {
    uint64_t total = 0;
    for (int probe = 0; probe < PROBES; probe++) total += table[random_below(random, TABLE_BYTES)]++;
    return total;
}

int main(int argc, char **argv) {
    uint8_t *workspace = allocated(calloc(WORKSPACE_BYTES, 1));
    Random random = {43};
    uint64_t digest = 0;
    for (int job = JOBS * requested_scale(argc, argv); job > 0; job--) {
        ASAN_POISON_MEMORY_REGION(workspace, WORKSPACE_BYTES);
        uint8_t *table = workspace + REDZONE;
        for (int i = 0; i < TABLES; i++, table += TABLE_BYTES + REDZONE) {
            ASAN_UNPOISON_MEMORY_REGION(table, TABLE_BYTES);
            digest = mix(digest, count_into(escaped(table), &random));
        }
    }
    print_digest("counts", digest);
    free(workspace);
    return 0;
}
