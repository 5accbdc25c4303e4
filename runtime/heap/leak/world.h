/* runtime/heap/leak/world.h: stops the process's threads and shows their registers, without ptrace. */
#ifndef MSAFE_LEAK_WORLD_H
#define MSAFE_LEAK_WORLD_H

#include "runtime/heap/scan.h"

/* What a thread that stands still holds outside its memory. */
typedef struct Still {
    struct Still *next;
    long id;
    uintptr_t stack_pointer; /* nothing below it is in use */
    uintptr_t thread_pointer;
    Range registers, vectors;
} Still;

/* `self` describes the caller, who holds the sweep's lock. False if some threads may still be running;
 * either way world_resume must follow. */
bool world_stop(Still *self);

/* All the threads, the caller included, while they are stopped. */
const Still *world_threads(void);

/* With `exiting`, the threads whose system call was cut short stay where they are, as if it had gone on. */
void world_resume(bool exiting);

#endif
