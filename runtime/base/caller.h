/* runtime/base/caller.h: the place in the program on whose behalf the runtime runs, now or earlier. */
#ifndef MSAFE_CALLER_H
#define MSAFE_CALLER_H

#include <stdint.h>

/* Where the program entered the runtime: the return address, and the caller's frame pointer. */
typedef struct {
    uintptr_t pc;
    uintptr_t frame;
} Caller;

/* For use in an entry point itself, not in a function that it calls. */
#define CALLER() ((Caller){(uintptr_t)__builtin_return_address(0), *(uintptr_t *)__builtin_frame_address(0)})

/* Names a stack and its thread (report/trace.h). Equal stacks of one thread share a name. */
typedef uint32_t TraceId;
#define NO_TRACE 0

#endif
