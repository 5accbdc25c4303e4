/* static/program.h: a module with everything that the provers and the pass share about it. */
#ifndef MSAFE_PROGRAM_H
#define MSAFE_PROGRAM_H

#include "static/effects.h"
#include "static/object.h"

typedef struct Program Program;

/* A function that is to be checked. */
typedef struct {
    const Program *program;
    Arena arena;
    Flow flow;
    Roots roots;
    Locals locals;
    Epochs epochs;
    AccessList accesses;
} Procedure;

struct Program {
    LLVMModuleRef module;
    LLVMTargetDataRef layout;
    Arena arena;
    Effects effects;
    LIST(Procedure *) procedures; /* in the module's order */
    Map by_function;
    /* For the verifier. A proof that stands alone has no run time to catch null or to test assumptions. */
    bool stands_alone;
    bool allocations_succeed;
};

/* Reads the functions that have INSTRUMENT_ATTRIBUTE. Every access starts as VERDICT_CHECKED. */
void program_read(Program *program, LLVMModuleRef module);
void program_release(Program *program);

/* Reads a function again after it was rewritten. What was read before stays in its arena. */
void procedure_refresh(Procedure *procedure);

/* Null for a function that is not checked. */
static inline Procedure *procedure_of(const Program *program, Value function) {
    return map_get(&program->by_function, function);
}

static inline Epoch epoch_before(const Procedure *procedure, Value instruction) {
    return procedure->epochs.before[flow_place(&procedure->flow, instruction)->order];
}

/* Whether an object that is the root of one of `user`'s operands is certainly alive when `user` starts. A
 * heap block may still be null. */
bool object_is_alive(const Procedure *procedure, const KnownObject *object, Value user);

/* Whether this call of an allocator may be taken to succeed, if it asks for at most GRANTED_BYTES. */
bool allocation_is_granted(const Program *program, Value call);
#define GRANTED_BYTES (1LL << 46)

/* Whether two pointers are sure to belong to different objects. */
bool are_distinct_objects(const Procedure *procedure, Value first, Value second);

#endif
