/* static/verify/spec.h: the calls that stand in a verifiable module for what C cannot say.
 * Users' contracts (include/msafe_contract.h) are inlined at their calls, and leave the first group there. */
#ifndef MSAFE_VERIFY_SPEC_H
#define MSAFE_VERIFY_SPEC_H

#include "static/calls.h"

#define SPEC_PREFIX "__msafe_spec_"

/* void (ptr text), never returning: a requirement does not hold. */
#define SPEC_VIOLATED SPEC_PREFIX "violated"
/* void (), never returning: this execution cannot happen. */
#define SPEC_IMPOSSIBLE SPEC_PREFIX "impossible"
/* i64 (): any value. */
#define SPEC_ANY SPEC_PREFIX "any"
/* void (ptr, i64 size): the bytes get any values. A probe before it makes the claim. */
#define SPEC_MODIFIES SPEC_PREFIX "modifies"

/* i64 (ptr): the pointer's distance from the base of its object. */
#define SPEC_OFFSET SPEC_PREFIX "offset"
/* i64 (ptr): the bytes from there to the end; zero if it is null, dead or out of bounds. */
#define SPEC_ALLOC SPEC_PREFIX "alloc"
/* i32 (ptr): whether one of those bytes is zero. */
#define SPEC_TERMINATED SPEC_PREFIX "terminated"
/* i64 (ptr): the distance to the first such byte; any value if there is none. */
#define SPEC_LENGTH SPEC_PREFIX "length"

/* void (ptr, i64 size, ptr base, i64 limit, i64 operand, ptr label): a MemberBounds. With an operand, it is
 * about the next call that is not one of these. Like every pseudo-instruction, it has no effect. */
#define MEMBER_NAME PSEUDO_PREFIX "member"

/* On the functions of a file of contracts. */
#define CONTRACT_ATTRIBUTE "msafe-contract"

#endif
