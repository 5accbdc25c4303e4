/* static/symbolic/unit.h: what the parts of the symbolic prover share about a module and its functions. */
#ifndef MSAFE_SYMBOLIC_UNIT_H
#define MSAFE_SYMBOLIC_UNIT_H

#include "static/peano/peano.h"
#include "static/symbolic/cover.h"

typedef struct Unit Unit;

/* Every object lies below this address. */
#define MAX_ADDRESS ((Wide)1 << 57)

enum { MAX_NESTING = 5 };

/* A function whose flow shows all its edges. */
typedef struct {
    Unit *unit;
    Procedure *procedure;
    ValueList parameters;
    ValueList calls, returns; /* in the function; only calls of routines count */
    ValueList callers;        /* the reachable calls of it, if they are all known */

    Cover *on_entry, *on_return; /* by parameter, and then for the result; null until there is a way there */

    /* These are filled on first use. */
    Map invariants; /* by Loop */
    Map mentions;   /* by comparison */
    struct Signature *signature;
    struct Extent *result;
    Map witnesses;          /* by root: the accesses that show their bytes to be valid */
    BlockList open_headers; /* of the loops whose invariants are being sought */
} Routine;

struct Unit {
    const Program *program;
    Peano *peano;
    Arena arena;
    Map by_function;
    LIST(Routine *) routines; /* a callee comes before its callers, recursion aside */
    int64_t steps;            /* that are left for reasoning about relations */
    unsigned guessing;        /* signatures that are not yet final; no other function may build on those */
    unsigned nesting;         /* of searches that wait for another */
};

void unit_read(Unit *unit, const Program *program, Peano *peano);

/* The routine that a call is sure to run, or null. */
Routine *routine_called_by(const Unit *unit, Value call);

Routine *routine_around(const Unit *unit, Value instruction);

/* Whether a parameter is a pointer, and the very one that the caller passed. */
bool is_passed_pointer(const Routine *routine, size_t position);

/* Whether a pointer may belong to an object that dies when the routine returns. */
bool may_be_own_local(const Routine *routine, Value pointer);

/* Whether an access that has run shows all its `unit * count` bytes to be legal. */
bool access_is_exact(const Access *access);

/* Removes an access's check. */
void access_discharge(Access *access, Verdict verdict, const char *reason);

#endif
