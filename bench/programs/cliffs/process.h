/* bench/programs/cliffs/process.h: what makes a small program look, to a checker, like a large one. */
#pragma once

#include "bench/programs/support.h"

#include <pthread.h>

/* The same pointer, of which the compiler now knows nothing: it can neither drop the block nor see its size.
 */
static inline void *escaped(void *pointer) {
    static void *volatile shared;
    shared = pointer;
    return shared;
}

/* Runs one thread to its end, after which no runtime can assume that there is only one. */
static inline void become_threaded(void) {
    pthread_t thread;
    require(pthread_create(&thread, NULL, escaped, NULL) == 0, "a thread starts");
    pthread_join(thread, NULL);
}
