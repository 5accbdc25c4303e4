/* static/verify/claim.h: what has to hold for a program to be safe, and what has been found out about it.
 * Every proof holds up to the first memory error, so the program is safe once all its claims are settled. */
#ifndef MSAFE_VERIFY_CLAIM_H
#define MSAFE_VERIFY_CLAIM_H

#include "runtime/report/kind.h"
#include "static/program.h"

typedef enum {
    CLAIM_ACCESS, /* a read or write of access.h */
    CLAIM_MEMBER, /* bytes lie in an array member */
    CLAIM_FREE,   /* the pointer given to free or realloc is null, or the start of a live block */
    /* The rest of what a call must get right: it goes to a function, its operands do not overlap, the
     * pointers that it follows are good, and unknown code or assembly does no harm with those that it gets.
     */
    CLAIM_CALL,
    CLAIM_REQUIREMENT, /* of a user's contract: its call of SPEC_VIOLATED is never reached */
} ClaimKind;

typedef enum { STANDING_UNPROVED, STANDING_PROVED, STANDING_UNREACHABLE, STANDING_FAILING } Standing;

#define NO_OPERAND (-1)

/* `size` bytes at `pointer` must lie in the `limit` bytes at `base`, unless `size` is zero. With an
 * `operand`, they are instead all that the claim's instruction, a libc call, touches through that argument.
 */
typedef struct {
    Value pointer, size, base;
    uint64_t limit; /* UINT64_MAX if only the start counts */
    int operand;
    const char *name;
} MemberBounds;

/* Something on the way to an error. */
typedef struct {
    Value at;
    const char *text; /* such as "the condition is true" or "the block is freed here" */
} Step;

typedef struct {
    const char *name, *value; /* such as `argv[1]` and `"abc"` */
} Input;

/* An execution that fails. */
typedef struct {
    Kind kind;
    const char *text; /* such as "4-byte write at offset 40 of a 40-byte block" */
    const Input *inputs;
    const Step *steps;
    size_t input_count, step_count;
    /* Whether the arguments and standard input below are all that the failure depends on. */
    bool replayable;
    const char *const *arguments; /* after the program's name */
    size_t argument_count;
    const char *standard_input;
    size_t standard_input_size;
} Counterexample;

typedef struct {
    ClaimKind kind;
    Value at;
    const Access *access; /* of a CLAIM_ACCESS */
    MemberBounds member;  /* of a CLAIM_MEMBER */
    size_t index;
    Standing standing;
    const char *method;  /* that settled it */
    const char *reason;  /* why it is unproved, as a phrase for the user; may be null */
    const char *refuted; /* of a failing claim, a method that had called it safe; else null */
    const Counterexample *example;
} Claim;

typedef struct {
    Claim *items;
    size_t count;
} ClaimSpan;

/* The claims lie in memory that the processes of all methods share. */
typedef struct {
    ClaimSpan all;
    Map first_at; /* from instructions */
} Claims;

/* The module must have been through make_verifiable. */
Claims claims_find(Arena *arena, const Program *program);

/* An instruction that touches memory and has no claim is exempt: its faults are not reported, but nothing can
 * be concluded about what follows one. */
ClaimSpan claims_at(const Claims *claims, Value instruction);

/* A method calls these. The strings and the example are copied, but for `method`, which must be a literal.
 * Failing goes before all else, and unreachable before proved. The latest reason stands. */
void claim_settle(Claim *claim, Standing standing, const char *method);
void claim_doubt(Claim *claim, const char *reason);
void claim_fail(Claim *claim, const Counterexample *example, const char *method);

#endif
