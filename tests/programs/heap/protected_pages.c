// expect: clean
// flags: -pthread
// Sweeps pass over guard pages in blocks and globals, with one thread and with two.
#include "churn.h"
#include <pthread.h>
#include <sys/mman.h>

enum { PAGE = 4096 };
static _Alignas(PAGE) char global[3 * PAGE];

static char *guard(char *pages, size_t size) {
    memset(pages, 1, size);
    assert(mprotect(pages + size / PAGE / 2 * PAGE, PAGE, PROT_NONE) == 0);
    return pages;
}

static void *sweep_often(void *unused) {
    churn(48, 16 * MB);
    return unused;
}

int main(void) {
    guard(global, sizeof global);
    free(guard(valloc(MB), MB));
    for (size_t size = PAGE; size <= 64 * PAGE; size *= 2) guard(valloc(size), size);
    sweep_often(NULL);
    for (int i = 0; i < 16; i++) opaque(memset(opaque(malloc(MB)), 2, MB));
    pthread_t thread;
    pthread_create(&thread, NULL, sweep_often, NULL);
    pthread_join(thread, NULL);
}
