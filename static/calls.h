/* static/calls.h: what is known of a call from its callee's name and type alone. */
#ifndef MSAFE_CALLS_H
#define MSAFE_CALLS_H

#include "runtime/libc/contract.h"
#include "static/ir.h"

/* The libc contract of a function that the module only declares, if its type matches; else null. */
const Contract *contract_of_function(Value function);

/* The contract that other modules will take a function to have which this module defines; or null. */
const Contract *contract_replaced_by(Value function);

/* The libc contract of a direct call. */
const Contract *contract_of_call(Value call);

/* Only a pointer that the contract lists, and lists as read, is sure not to be written through. */
bool contract_only_reads(const Contract *contract, unsigned position);

/* Whether the call goes through one of the runtime's wrappers. */
bool call_is_wrapped(Value call);

/* Whether the runtime may name this call's place in a report: it allocates, frees or has a contract. */
bool call_may_report(Value call);

/* A fuzzer's callback, which clang adds. It only takes notes, and returns. */
bool call_traces_coverage(Value call);

/* Whether this calls a libc function that has no pointer to judge, frees nothing and runs none of the
 * program. */
bool call_is_inert(Value call);

/* setjmp, vfork and the like. */
bool call_returns_twice(Value call);
bool has_call_that_returns_twice(Value function);

/* Whether this is a call of malloc or a relative, which returns null or a new block of count * unit bytes.
 * `unit` is null where it is 1. If the product wraps, the result is null. */
bool call_allocates(Value call, Value *count, Value *unit);
bool call_is_allocation(Value call); /* the same, for those who need no size */

/* Whether this is a call of free. */
bool call_frees(Value call);

/* The pass puts these pseudo-instructions in a module while it works on it. They have no effect. */
#define PSEUDO_PREFIX "msafe."
/* void (ptr, i64 size, i32 MsafeUse): a use of memory with no instruction of its own, as of a vector lane. */
#define PROBE_NAME PSEUDO_PREFIX "probe"
/* i1 (ptr, i64 address, i64 size): whether these bytes lie in the pointer's object, and it is alive. */
#define GUARD_NAME PSEUDO_PREFIX "guard"

#endif
