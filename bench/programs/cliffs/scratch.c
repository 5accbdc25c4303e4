/* bench/programs/cliffs/scratch.c: a block of 64 KB is allocated, barely used and freed, again and
 * again, beside 64 MB of live data that holds no pointer. */
#include "bench/programs/cliffs/process.h"

#include <stdlib.h>
#include <string.h>

enum { SAMPLE_BYTES = 64 << 20, SCRATCH_BYTES = 64 << 10, USED_BYTES = 100, JOBS = 50000 };

int main(int argc, char **argv) {
    uint8_t *samples = escaped(memset(allocated(malloc(SAMPLE_BYTES)), 3, SAMPLE_BYTES));
    uint64_t digest = 0;
    for (int job = JOBS * requested_scale(argc, argv); job > 0; job--) {
        uint8_t *scratch = escaped(allocated(malloc(SCRATCH_BYTES)));
        scratch[job % USED_BYTES] = samples[job] + job;
        digest = mix(digest, scratch[job % USED_BYTES]);
        free(scratch);
    }
    print_digest("jobs", digest);
    free(samples);
    return 0;
}
