/* runtime/report/delivery.h: the way from a finding to the user. */
#ifndef MSAFE_DELIVERY_H
#define MSAFE_DELIVERY_H

#include "runtime/report/finding.h"

/* Reports the finding unless it is suppressed or its place has been reported, and returns only if the program
 * is to go on. May be called from a signal handler or from within malloc. Needs a few hundred bytes of stack,
 * or with suppressions a few thousand. */
void deliver(const Finding *finding);

/* Deals with a finding that is known to need no report, for which its kind and caller are enough. */
bool deliver_if_repeat(const Finding *finding);

/* Reports leaks, whose suppressions have been dealt with. `harmless` ones do not make the process fail. */
void deliver_leaks(const Finding *finding, bool harmless);

#endif
