// Allocators as programs write them, driven at random, in each kind of memory and from several threads.
// expect: clean
// flags: -pthread
#include <pthread.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

#ifdef __MSAFE__
#include <msafe.h>
#else
#include "../../../include/msafe.h"
#endif

#define OPAQUE __attribute__((noinline))
enum { BLOCK = 8192, SLOT = 24, THREADS = 4 };

static unsigned next_random(unsigned *seed) {
    return (*seed = *seed * 1103515245 + 12345) >> 16;
}

OPAQUE static unsigned sum_down(const char *begin, const char *end) {
    unsigned sum = 0;
    while (end > begin) sum += *--end;
    return sum;
}

OPAQUE static unsigned sum_one_based(const char *items, size_t count) {
    unsigned sum = 0;
    for (size_t i = 1; i <= count; i++) sum += items[i];
    return sum;
}

static unsigned use(char *object, size_t size) {
    memset(object, (int)size % 100 + 1, size);
    return sum_down(object, object + size) + sum_one_based(object - 1, size);
}

/* ---- An arena, with or without headers ---- */

typedef struct {
    char *base, *next;
    size_t size, alignment, header;
} Arena;

OPAQUE static char *arena_take(Arena *arena, size_t size) {
    size_t needed = (arena->header + size + arena->alignment - 1) / arena->alignment * arena->alignment;
    if (needed > (size_t)(arena->base + arena->size - arena->next)) return NULL;
    char *start = arena->next;
    memcpy(start, &size, arena->header);
    char *object = msafe_declare_in(arena->base, start + arena->header, size);
    arena->next = start + needed;
    return object;
}

OPAQUE static size_t arena_size_of(const char *object) {
    size_t size;
    memcpy(&size, object - sizeof size, sizeof size);
    return size;
}

OPAQUE static size_t arena_count(const Arena *arena) {
    size_t count = 0, size;
    for (const char *at = arena->base; at < arena->next; count++) {
        memcpy(&size, at, sizeof size);
        at += (sizeof size + size + arena->alignment - 1) / arena->alignment * arena->alignment;
    }
    return count;
}

OPAQUE static void arena_reset(Arena *arena) {
    msafe_retire_all(arena->base, arena->size);
    arena->next = arena->base;
}

static unsigned run_arena(char *block, size_t size, size_t alignment, size_t header, int depth) {
    Arena arena = {block, block, size, alignment, header};
    unsigned seed = alignment + header, sum = 0;
    for (int round = 0; round < 4; round++) {
        arena_reset(&arena);
        if (depth)
            sum += run_arena(arena_take(&arena, size / 4), size / 4, alignment, round % 2 * 8, depth - 1);
        char *object;
        for (size_t wanted; (object = arena_take(&arena, wanted = next_random(&seed) % 70));) {
            sum += use(object, wanted);
            if (header) sum += arena_size_of(object);
            if (wanted && wanted % 5 == 0) msafe_retire(object);
        }
        if (header) sum += arena_count(&arena);
    }
    msafe_forget(block, size);
    return sum;
}

/* ---- Packed slots, with a free list that runs through them ---- */

typedef struct {
    pthread_mutex_t lock;
    char *base;
    void *vacant;
} Slab;

static Slab slab_in(char *block) {
    msafe_retire_all(block, BLOCK);
    for (size_t i = 0; i < BLOCK / SLOT; i++)
        *(void **)(block + i * SLOT) = i + 1 < BLOCK / SLOT ? block + (i + 1) * SLOT : NULL;
    return (Slab){PTHREAD_MUTEX_INITIALIZER, block, block};
}

OPAQUE static char *slab_take(Slab *slab, size_t size) {
    pthread_mutex_lock(&slab->lock);
    void *slot = slab->vacant;
    slab->vacant = *(void **)slot;
    pthread_mutex_unlock(&slab->lock);
    return msafe_declare_in(slab->base, slot, size);
}

OPAQUE static void slab_give(Slab *slab, void *object) {
    msafe_retire(object);
    pthread_mutex_lock(&slab->lock);
    *(void **)object = slab->vacant;
    slab->vacant = object;
    pthread_mutex_unlock(&slab->lock);
}

static void *churn(void *slab) {
    char *held[16] = {0};
    unsigned seed = 1, sum = 0;
    for (int step = 0; step < 3000; step++) {
        char **place = &held[next_random(&seed) % 16];
        if (*place) slab_give(slab, *place);
        size_t size = next_random(&seed) % 2 ? SLOT : 1 + next_random(&seed) % SLOT;
        sum += use(*place = slab_take(slab, size), size);
    }
    return (void *)(uintptr_t)sum;
}

static unsigned run_slab(char *block) {
    Slab slab = slab_in(block);
    pthread_t threads[THREADS];
    unsigned sum = 0;
    for (int i = 0; i < THREADS; i++) pthread_create(&threads[i], NULL, churn, &slab);
    for (int i = 0; i < THREADS; i++) {
        void *part;
        pthread_join(threads[i], &part);
        sum += (uintptr_t)part;
    }
    return sum;
}

/* Leaves objects declared. */
OPAQUE static void run_all(char *block) {
    for (size_t alignment = 1; alignment <= 32; alignment *= 2)
        printf("%u %u\n", run_arena(block, BLOCK, alignment, 0, 1), run_arena(block, BLOCK, alignment, 8, 1));
    for (int round = 0; round < 2; round++) printf("%u\n", run_slab(block));
}

OPAQUE static void in_local(int carving) {
    char block[BLOCK] __attribute__((aligned(16)));
    if (carving) use(msafe_declare(block + 32, 32), 32);
    if (carving) msafe_retire(block + 32);
    if (!carving) use(block + 32, BLOCK - 32);
    if (carving == 2) {
        msafe_forget(block, BLOCK);
        run_all(block);
    }
}

/* ---- A block that grows, whose objects are known by their offsets ---- */

static void grow(size_t size, size_t step) {
    char *block = malloc(size);
    char *first = msafe_declare_in(block, block, 20);
    use(first, 20);
    use(msafe_declare_in(block, block + 20, 13), 13);
    use(msafe_declare_in(block, block + size - 9, 9), 9);
    size_t last = size - 9;
    for (int i = 0; i < 12; i++) {
        block = realloc(block, size += step);
        printf("%u\n", sum_down(block + 20, block + 33) + sum_down(block + last, block + last + 9));
        msafe_retire(block + last);
        use(msafe_declare_in(block, block + (last = size - 9), 9), 9);
    }
    char *copy = malloc(size);
    memcpy(copy, block, 33);
    memcpy(copy, block, size);
    free(block);
    free(copy);
}

static char *map(void *hint) {
    return mmap(hint, BLOCK, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
}

int main(void) {
    static char global[BLOCK] __attribute__((aligned(16)));
    run_all(global);
    char *block = malloc(BLOCK);
    run_all(block);
    free(block);
    in_local(2);
    for (int i = 0; i < 3000; i++) in_local(i % 3 == 0);

    block = map(NULL);
    run_all(block);
    munmap(block, BLOCK);
    block = map(block);
    for (size_t at = 0; at < BLOCK; at += SLOT) use(block + at, BLOCK - at);

    block = malloc(BLOCK);
    char *unused = msafe_declare(block + 64, 100); /* as the block of a pool that hands out nothing */
    msafe_retire_all(unused, 100);
    msafe_forget(unused, 100);
    use(unused, 100);
    msafe_retire(unused);

    grow(64, 40);
    grow(200000, 100);
    return 0;
}
