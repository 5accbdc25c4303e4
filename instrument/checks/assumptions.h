/* instrument/checks/assumptions.h: tests at run time what a proof took for granted. */
#ifndef MSAFE_ASSUMPTIONS_H
#define MSAFE_ASSUMPTIONS_H

#include "instrument/checks/lookup.h"

/* Whether any assumption of the access is false. Each is tested outside the loops that it can be, and the
 * emitter is left before the access. */
Value emit_assumptions_fail(Lookups *lookups, const Access *access);

/* Whether the subjects still dominate the access, after its function was rewritten. */
bool assumptions_reach(const Flow *flow, const Access *access);

#endif
