/* What the heap's tests share. */
#include <assert.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define KB (1UL << 10)
#define MB (1UL << 20)

/* Hides where a pointer came from, so that no allocation is optimized away. */
static inline void *opaque(void *pointer) {
    __asm__ volatile("" : "+r"(pointer) : : "memory");
    return pointer;
}

/* Frees enough for many sweeps. */
static inline void churn(size_t size, size_t total) {
    for (size_t done = 0; done < total; done += size) free(opaque(malloc(size)));
}

/* Allocates and keeps enough blocks to take every slot of this size that a sweep has released. */
static inline void occupy(size_t size) {
    for (size_t done = 0; done < 16 * MB; done += size) opaque(malloc(size));
}

/* A block that is not the first of its slab, whose address the allocator's own leftovers would pin. */
static inline void *allocate_amid_others(size_t size) {
    for (int i = 0; i < 10; i++) opaque(malloc(size));
    return malloc(size);
}

/* Overwrites the copies of pointers that finished calls left on the stack. */
static __attribute__((noinline, unused)) void wipe_stack(void) {
    volatile char bytes[16 * KB];
    for (size_t i = 0; i < sizeof bytes; i++) bytes[i] = 0;
}

/* Afterwards, a freed block of this size that no sweep found a pointer to is live again. */
static inline void try_to_reuse(size_t size) {
    wipe_stack();
    churn(size, 64 * MB);
    occupy(size);
}

static inline size_t peak_memory(void) {
    FILE *status = fopen("/proc/self/status", "r");
    char line[256];
    size_t kilobytes = 0;
    while (fgets(line, sizeof line, status)) sscanf(line, "VmHWM: %zu", &kilobytes);
    fclose(status);
    assert(kilobytes);
    return kilobytes * KB;
}

static inline uint32_t next_random(uint64_t *state) {
    *state = *state * 6364136223846793005ULL + 1442695040888963407ULL;
    return *state >> 33;
}
