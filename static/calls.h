/* static/calls.h: what is known of a call from its callee's name and type alone. */
#ifndef MSAFE_CALLS_H
#define MSAFE_CALLS_H

#include "runtime/libc/contract.h"
#include "static/ir.h"

/* The libc contract of a function that the module only declares, if its type matches; else null. */
const Contract *contract_of_function(Value function);

/* The same for a direct call. */
const Contract *contract_of_call(Value call);

/* Whether the call goes through one of the runtime's wrappers. */
bool call_is_wrapped(Value call);

/* Whether this is a call of malloc or a relative, which returns null or a new block of count * unit bytes.
 * `unit` is null where it is 1. If the product wraps, the result is null. */
bool call_allocates(Value call, Value *count, Value *unit);

/* Declared in a module that has them: void probe(ptr, i64 size, i32 MsafeUse) stands for a use of memory
 * that has no instruction of its own, such as one lane of a vector access. */
#define PROBE_NAME "msafe.probe"

#endif
