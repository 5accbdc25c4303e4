/* runtime/report/delivery.h: the way from a finding to the user. */
#ifndef MSAFE_DELIVERY_H
#define MSAFE_DELIVERY_H

#include "runtime/report/finding.h"

/* Reports the finding unless its place has been reported, and returns only if the program is to go on.
 * Needs a few hundred bytes of stack, and may be called from a signal handler or from within malloc. */
void deliver(const Finding *finding);

#endif
