/* bench/programs/uthash.c: a cache in uthash tables, found by name and by number, that evicts its
 * least recently used entry and is sorted from time to time. An argument multiplies its capacity. */
#include "bench/programs/support.h"

#include <uthash.h>

enum { REQUESTS = 1400000, NAMES = 2000000, CAPACITY = 50000, SORT_INTERVAL = 350000 };

typedef struct {
    uint32_t number, hits;
    char *name;
    UT_hash_handle by_name, by_number;
} Entry;

typedef struct {
    Entry *names; /* in order of last use */
    Entry *numbers;
    unsigned capacity;
} Cache;

static void evict(Cache *cache, Entry *entry) {
    HASH_DELETE(by_name, cache->names, entry);
    HASH_DELETE(by_number, cache->numbers, entry);
    free(entry->name);
    free(entry);
}

static uint32_t request(Cache *cache, uint32_t number) {
    char name[WORD_CAPACITY];
    size_t length = spell_word(number, name);
    Entry *entry;
    HASH_FIND(by_name, cache->names, name, length, entry);
    if (entry) {
        HASH_DELETE(by_name, cache->names, entry);
    } else {
        if (HASH_CNT(by_name, cache->names) == cache->capacity) evict(cache, cache->names);
        entry = allocated(malloc(sizeof *entry));
        *entry = (Entry){.number = number, .name = allocated(strdup(name))};
        HASH_ADD(by_number, cache->numbers, number, sizeof number, entry);
    }
    HASH_ADD_KEYPTR(by_name, cache->names, entry->name, length, entry);
    return ++entry->hits;
}

static uint32_t hits_of(const Cache *cache, uint32_t number) {
    Entry *entry;
    HASH_FIND(by_number, cache->numbers, &number, sizeof number, entry);
    return entry ? entry->hits : 0;
}

static int most_hits_first(const Entry *a, const Entry *b) {
    return (a->hits < b->hits) - (a->hits > b->hits);
}

int main(int argc, char **argv) {
    int scale = requested_scale(argc, argv);
    Random random = {4};
    Cache cache = {.capacity = CAPACITY * scale};
    uint64_t digest = 0;
    for (int i = 1; i <= REQUESTS; i++) {
        digest = mix(digest, request(&cache, random_skewed(&random, NAMES * scale)));
        if (i % 4 == 0) digest = mix(digest, hits_of(&cache, random_skewed(&random, NAMES * scale)));
        if (i % SORT_INTERVAL == 0) {
            HASH_SRT(by_number, cache.numbers, most_hits_first);
            print_digest(cache.numbers->name, digest);
        }
    }
    while (cache.names) evict(&cache, cache.names);
    return 0;
}
