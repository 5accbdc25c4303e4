/* static/verify/concurrency.h: what a program may start that then runs beside it. */
#ifndef MSAFE_VERIFY_CONCURRENCY_H
#define MSAFE_VERIFY_CONCURRENCY_H

#include "static/program.h"

/* Each includes those before it. */
typedef enum {
    CONCURRENCY_NONE,
    CONCURRENCY_OF_CALLBACKS, /* its own functions, as threads or signal handlers */
    CONCURRENCY_OF_LIBC,      /* requests that libc completes later, in the program's memory */
} Concurrency;

Concurrency concurrency_of(const Program *program);

#endif
