/* runtime/report/trace.h: call stacks that are cheap enough to record on every malloc and free. */
#ifndef MSAFE_TRACE_H
#define MSAFE_TRACE_H

#include "runtime/base/caller.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* A TraceId has its stack in the low bits, and its thread above. */
#define TRACE_STACK_BITS 18
#define TRACE_STACKS (1U << TRACE_STACK_BITS)

/* Names the stack alone, whatever its thread. Zero if it is not known. */
static inline unsigned trace_stack(TraceId id) {
    return id % TRACE_STACKS;
}

/* The same stack, for a block that is never a leak. The mark takes the place of the thread. */
static inline TraceId trace_exempt(TraceId id) {
    return id | -TRACE_STACKS;
}

static inline bool trace_is_exempt(TraceId id) {
    return id == trace_exempt(id);
}

/* Until this has run, every stack is NO_TRACE. */
void trace_start(void);

/* Walks frame pointers from `caller`. Takes no lock and never faults. */
TraceId trace_record(Caller caller);

/* The same with half the frames, for a free. Fewer frames also make far fewer stacks distinct. */
TraceId trace_record_brief(Caller caller);

typedef struct {
    const uintptr_t *pcs; /* return addresses, innermost first */
    size_t depth;
    unsigned thread; /* its number, or UNKNOWN_THREAD */
} Trace;

#define UNKNOWN_THREAD (~0U)

/* Any value is safe to look up, since plain code may have overwritten it; an unknown one has depth 0. */
Trace trace_find(TraceId id);

#endif
