// The only pointer to a freed block is kept under xor, and used after up to 64 MB of churn.
// The churn stops as soon as a live block has the old address.
#include <stdint.h>
#include <stdlib.h>

enum { SIZE = 4000, BATCH = 64, BATCHES = 250 };
static volatile uintptr_t key = 0x5a5a5a5a5a5a5a5a, hidden;
static void *volatile batch[BATCH];

__attribute__((noinline)) static void hide_and_free(void) {
    void *volatile block = malloc(SIZE);
    hidden = (uintptr_t)block ^ key;
    free(block);
    block = NULL;
}

// Overwrites the copies of the pointer in dead frames.
__attribute__((noinline)) static void scrub(void) {
    char area[8192];
    for (volatile char *byte = area; byte < area + sizeof area; byte++)
        *byte = 0;
}

__attribute__((noinline)) static void churn(void) {
    for (int i = 0; i < BATCH * BATCHES; i++) {
        free(batch[i % BATCH]);
        batch[i % BATCH] = malloc(SIZE);
        if (((uintptr_t)batch[i % BATCH] ^ key) == hidden)
            return;
    }
}

int main(void) {
    hide_and_free();
    scrub();
    churn();
    *(volatile char *)(hidden ^ key) = 1; // FAULT
    return 0;
}
