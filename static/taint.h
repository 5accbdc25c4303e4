/* static/taint.h: -fmsafe-tainted-only, which gives up the checks that input cannot influence. */
#ifndef MSAFE_TAINT_H
#define MSAFE_TAINT_H

#include "static/prove.h"

/* Like program_prove, but also sets VERDICT_PROVED on the unproved reads and writes that are the same
 * whatever the input. */
void program_prove_tainted(Program *program, PruneLevel level);

/* Such an access may be illegal all the same, so nothing may be concluded from it. */
bool access_is_waived(const Access *access);

#endif
