// expect: clean
// Churn beside a live heap, in phases of different sizes, stays within twice that heap and 16 MB.
#include "churn.h"

#define LIVE (32 * MB)

static void phase(size_t size) {
    size_t count = LIVE / size;
    char **blocks = calloc(count, sizeof *blocks);
    uint64_t random = size;
    for (size_t turn = 0; turn < 5 * count; turn++) {
        size_t i = turn < count ? turn : next_random(&random) % count;
        free(blocks[i]);
        blocks[i] = memset(malloc(size), 1, size);
    }
    for (size_t i = 0; i < count; i++) free(opaque(blocks[i]));
    free(blocks);
}

int main(void) {
    phase(120);
    phase(60 * KB);
    phase(1000);
    phase(MB);
    assert(peak_memory() < 2 * (LIVE + LIVE / 8) + 16 * MB);
}
