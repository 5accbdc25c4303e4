/* bench/programs/cliffs/vla.c: a function, called very often, with a variable-length array of 100 KB
 * of which it uses a few bytes. */
#include "bench/programs/support.h"

enum { CALLS = 2000000, NAMES = 300000 };

static volatile size_t line_capacity = 100000;

/* spell_word is in another unit, so the array escapes. */
__attribute__((noinline)) static uint64_t last_letter(uint32_t number) {
    char line[line_capacity];
    return line[spell_word(number % NAMES, line) - 1];
}

int main(int argc, char **argv) {
    uint64_t digest = 0;
    for (uint32_t left = CALLS * requested_scale(argc, argv); left > 0; left--)
        digest = mix(digest, last_letter(left));
    print_digest("letters", digest);
    return 0;
}
