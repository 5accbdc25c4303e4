/* bench/programs/cliffs/frame.c: a small function, called very often, that hands an 8 KB local buffer to
 * another and uses a few bytes of it, as code that builds paths or log lines does. */
#include "bench/programs/support.h"

enum { BUFFER_BYTES = 8192, CALLS = 4000000, NAMES = 300000 };

/* spell_word is in another unit, so the buffer escapes. */
__attribute__((noinline)) static uint64_t hash_name(uint32_t number) {
    char buffer[BUFFER_BYTES];
    size_t length = spell_word(number, buffer);
    return mix(length, (uint64_t)buffer[0] << 8 | buffer[length - 1]);
}

int main(int argc, char **argv) {
    Random random = {24};
    uint64_t digest = 0;
    for (int left = CALLS * requested_scale(argc, argv); left > 0; left--)
        digest = mix(digest, hash_name(random_below(&random, NAMES)));
    print_digest("names", digest);
    return 0;
}
