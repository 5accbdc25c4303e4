/* runtime/base/hash.h: a hash of a few words that is good enough to stand for them, best in its high bits. */
#ifndef MSAFE_HASH_H
#define MSAFE_HASH_H

#include <stdint.h>

#define HASH_FACTOR 0x9e3779b97f4a7c15U

static inline uint64_t hash_add(uint64_t hash, uint64_t word) {
    return ((hash << 23 | hash >> 41) ^ word) * HASH_FACTOR;
}

/* For words that differ in their low bits, as addresses of code do. */
static inline uint64_t hash_add_quickly(uint64_t hash, uint64_t word) {
    return (hash + word) * HASH_FACTOR;
}

/* The place of a word in a table of 2^bits entries. */
static inline uint64_t hash_index(uint64_t word, unsigned bits) {
    return word * HASH_FACTOR >> (64 - bits);
}

#endif
