/* static/verify/verify.h: offers a program's claims to one method after another. */
#ifndef MSAFE_VERIFY_H
#define MSAFE_VERIFY_H

#include "static/verify/claim.h"

enum {
    METHOD_COMPILER = 1 << 0,  /* the provers of msafe-cc */
    METHOD_RELATIONS = 1 << 1, /* static/relations/ */
    METHOD_PATHS = 1 << 2,     /* static/paths/ */
};

typedef struct {
    Value entry;
    unsigned methods;
    unsigned unwind;         /* the rounds of a loop, and the depth of a recursion, that input may decide */
    uint64_t steps;          /* for each method; one takes about a microsecond */
    uint64_t memory;         /* bytes, for each method */
    bool allocation_failure; /* whether the malloc family may return null for want of memory */
    bool audit;              /* whether proved claims are searched for counterexamples too */
    /* Called now and then, in the method's own process; may be null. */
    void (*progress)(const char *method, uint64_t steps_taken, uint64_t steps, const Claims *claims);
} Request;

/* What a method is given. It runs in a process of its own, and need free nothing. */
typedef struct {
    const Request *request;
    const Program *program;
    Claims *claims;
    const char *method;
    uint64_t steps, steps_taken;
} Inquiry;

/* Returns false once the budget is spent. */
bool inquiry_spend(Inquiry *inquiry, uint64_t steps);

/* Whether a claim is still worth a method's time. */
static inline bool claim_is_open(const Inquiry *inquiry, const Claim *claim) {
    return claim->standing == STANDING_UNPROVED ||
           (inquiry->request->audit && claim->standing != STANDING_FAILING);
}

/* What cut the work short. Each is a phrase for the user. */
typedef LIST(const char *) Shortfalls;

/* A method that crashes or runs out of memory keeps what it had settled, and the next goes on. */
Shortfalls verify(Arena *arena, const Request *request, const Program *program, Claims *claims);

#endif
