/* bench/programs/support.h: generated input and checked output for the benchmark programs.
 * Invariant: nothing here depends on addresses or time, so every build of a program prints the same. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

enum { WORD_CAPACITY = 32 }; /* holds any word of spell_word with its terminator */

typedef struct {
    uint64_t state;
} Random;

/* A number in [0, limit), from the high half of a linear congruential generator. */
static inline uint32_t random_below(Random *random, uint32_t limit) {
    random->state = random->state * 6364136223846793005ULL + 1;
    return (uint32_t)(((random->state >> 32) * limit) >> 32);
}

/* A number in [0, limit) that favours small values, as the words of a text and the keys of a cache do. */
static inline uint32_t random_skewed(Random *random, uint32_t limit) {
    return random_below(random, 1 + (limit >> random_below(random, 12)) * 15 / 16);
}

static inline uint64_t mix(uint64_t digest, uint64_t value) {
    digest = (digest ^ value) * 0x9e3779b97f4a7c15ULL;
    return digest ^ (digest >> 29);
}

uint64_t mix_bytes(uint64_t digest, const void *bytes, size_t size);
void print_digest(const char *label, uint64_t digest);

__attribute__((noreturn)) void fail(const char *expectation);

static inline void require(bool holds, const char *expectation) {
    if (!holds) fail(expectation);
}

/* Wraps a call to an allocator, which thus stays in the caller's sight. */
static inline void *allocated(void *block) {
    require(block != NULL, "memory is available");
    return block;
}

/* The factor by which the one optional argument asks for more work or a larger live heap; 1 without it. */
int requested_scale(int argc, char **argv);

/* Writes the word that has this number, terminated, and returns its length. */
size_t spell_word(uint32_t number, char word[WORD_CAPACITY]);

/* Lines of prose with numbers and punctuation: `length` bytes and a terminator, for the caller to free. */
char *generate_text(Random *random, size_t length);

/* The file's bytes and a terminator, for the caller to free. */
char *read_file(const char *path);
