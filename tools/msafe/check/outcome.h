/* tools/msafe/check/outcome.h: what a check found, in words and source positions, for every form of output.
 */
#ifndef MSAFE_CHECK_OUTCOME_H
#define MSAFE_CHECK_OUTCOME_H

#include "static/verify/verify.h"
#include "tools/msafe/shared/location.h"

typedef struct {
    Location location;
    const char *kind; /* as in a report, or one of the two below */
    const char *message;
    const Claim *claim;
    const Counterexample *example; /* null for a warning */
    const char *witness;           /* the path of its script; may be null */
} Diagnostic;

#define UNPROVED_KIND "unproved"
#define BROKEN_CONTRACT_KIND "broken-contract"

typedef struct {
    LIST(Diagnostic) diagnostics; /* in source order */
    size_t counts[STANDING_FAILING + 1];
    Shortfalls shortfalls;
} Outcome;

enum { STATUS_PROVED, STATUS_ERROR, STATUS_UNPROVED };

Outcome outcome_of(Arena *arena, const Claims *claims, Shortfalls shortfalls);
int outcome_status(const Outcome *outcome);

/* "proved", "unproved", "failing" and "unreachable", in the order in which they are shown. */
typedef struct {
    Standing standing;
    const char *name;
} StandingName;
extern const StandingName standing_names[STANDING_FAILING + 1];

static inline const char *severity_of(const Diagnostic *diagnostic) {
    return diagnostic->example ? "error" : "warning";
}

/* For an error whose claim a method had settled as safe. */
const char *refutation_of(const Diagnostic *diagnostic);

Location location_of(Value instruction);
Location location_of_function(Value function);

#endif
