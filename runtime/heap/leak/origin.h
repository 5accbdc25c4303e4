/* runtime/heap/leak/origin.h: allocation stacks for a program whose leaks are to be found. */
#ifndef MSAFE_LEAK_ORIGIN_H
#define MSAFE_LEAK_ORIGIN_H

#include "runtime/report/trace.h"
#include "runtime/thread.h"

/* While this is positive, the blocks that the thread allocates are never leaks. */
extern THREAD_LOCAL int leak_exemptions;

/* As trace_record, but finds the way out of code that keeps no frame pointer, such as strdup or fopen. */
TraceId origin_record(Caller caller);

#endif
