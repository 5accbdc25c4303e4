// expect: clean
// Huge blocks cost what is touched of them: when allocated, swept, freed and allocated again.
#include "churn.h"

int main(void) {
    for (int round = 0; round < 6; round++) {
        size_t size = 1024 * MB;
        char *sparse = opaque(calloc(size, 1));
        for (size_t at = 0; at < size; at += 256 * MB) assert(sparse[at]++ == 0);
        churn(64, 8 * MB);
        free(opaque(sparse));
    }
    assert(peak_memory() < 48 * MB);
}
