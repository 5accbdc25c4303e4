/* static/access.h: the obligations of a function: each use of a pointer that must lie in its object. */
#ifndef MSAFE_ACCESS_H
#define MSAFE_ACCESS_H

#include "runtime/verdict.h"
#include "static/calls.h"
#include "static/roots.h"

typedef enum {
    ASSUME_NO_UNSIGNED_WRAP, /* of an add, sub, mul, shl or trunc */
    ASSUME_NO_SIGNED_WRAP,
    ASSUME_NOT_NEGATIVE, /* of an integer */
    ASSUME_NOT_NULL,     /* of a pointer */
} AssumptionKind;

/* What a proof needs to be true of the latest value of `subject`, an argument or an instruction that
 * dominates the access. It is tested at run time, and where it fails the access gets its exact check. */
typedef struct {
    AssumptionKind kind;
    Value subject;
} Assumption;

/* A read or write is legal if its size is zero, or if its bytes lie in a live object. An escape has size
 * zero: it is never an error, but must be recorded unless the pointer lies in its object or just past it,
 * alive or not. */
typedef struct {
    Value at; /* the instruction */
    Value pointer;
    unsigned position; /* of the pointer among the instruction's operands */
    MsafeUse use;
    uint64_t unit; /* the size is unit * count, without wrapping */
    Value count;   /* unsigned; null for 1 */
    /* Set where a libc wrapper makes the check. Then the size is an upper bound, and is known only for
     * LENGTH_FIXED, LENGTH_ARGUMENT and LENGTH_AT_MOST. */
    const ContractAccess *wrapped;
    bool releases; /* it stands for a free, and needs null or the start of a live block */
    Verdict verdict;
    const char *prover; /* who removed the check */
    const char *reason; /* a phrase for the user: how it was removed, or what no prover could show */
    LIST(Assumption) assumptions; /* if there are any, the verdict is VERDICT_HOISTED */
} Access;

/* The prover whose proofs others may lean on, since they rest on no check. */
#define PEANO_PROVER "peano"

typedef LIST(Access) AccessList;

/* In the order of their places. */
AccessList accesses_find(Arena *arena, LLVMTargetDataRef layout, const Flow *flow, const Roots *roots);

/* For a walk over a function's instructions in the order of their places: skips the accesses that one of them
 * makes. `next` is the first access of no earlier instruction. */
Access *accesses_skip(const AccessList *accesses, Access *next, Value instruction);

/* Appends the reads and writes of one instruction. */
void accesses_append(Arena *arena, LLVMTargetDataRef layout, Value instruction, AccessList *accesses);

static inline bool access_has_size(const Access *access) {
    return !access->wrapped ||
           (access->wrapped->length != LENGTH_STRING && access->wrapped->length != LENGTH_OTHER);
}

/* Whether a wrapper reads from the pointer up to the first terminator there. */
static inline bool access_reads_own_string(const Access *access) {
    const ContractAccess *row = access->wrapped;
    return row && row->length == LENGTH_STRING && row->count == row->pointer && !row->writes;
}

/* Whether the hardware reports the access if it lies in the null page. A libc function that accepts null may
 * hand the address to the kernel, which only fails the call. */
static inline bool access_faults_near_null(const Access *access) {
    return !access->wrapped || !access->wrapped->nullable;
}

static inline void set_verdict(Access *access, Verdict verdict, const char *prover, const char *reason) {
    access->verdict = verdict;
    access->prover = prover;
    access->reason = reason;
    access->assumptions.count = 0;
}

/* Whether anything is left to test where the access happens: its check, or the assumptions of its proof. */
static inline bool access_has_test(const Access *access) {
    return access->verdict == VERDICT_CHECKED || access->assumptions.count;
}

/* Whether `user` hands its operand `index`, a pointer, to code or memory that will know only its address. */
bool pointer_escapes(Value user, unsigned index);

/* Set on the stores that keep a variable visible to the debugger, and that nothing reads. */
#define UNREAD_STORE_METADATA "msafe.unread"

/* Functions with this attribute are instrumented. Those of them that have the second keep only escapes. */
#define INSTRUMENT_ATTRIBUTE "msafe"
#define UNCHECKED_ATTRIBUTE "msafe-unchecked"

static inline bool is_instrumented(Value function) {
    return !LLVMIsDeclaration(function) && function_attribute(function, FUNCTION_INDEX, INSTRUMENT_ATTRIBUTE);
}

static inline bool is_checked(Value function) {
    return is_instrumented(function) && !function_attribute(function, FUNCTION_INDEX, UNCHECKED_ATTRIBUTE);
}

#endif
