/* runtime/report/suppress.h: whether the user's rules silence a finding. Both run on the finding's thread. */
#ifndef MSAFE_SUPPRESS_H
#define MSAFE_SUPPRESS_H

#include "runtime/report/rules.h"

typedef enum { NOT_SUPPRESSED, SUPPRESSED, SUPPRESSION_UNDECIDED } Suppression;

/* Answers from the frames that have been decided before. Takes no lock. */
Suppression suppression_recall(const Finding *finding);

/* Runs the symbolizer. Needs the report lock and the arena. */
Suppression suppression_decide(const Finding *finding);

/* The kinds that the rules silence on a stack that has its symbols. */
KindSet suppression_of_stack(const Stack *stack);

#endif
