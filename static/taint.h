/* static/taint.h: -fmsafe-tainted-only, which gives up the checks that input cannot influence. */
#ifndef MSAFE_TAINT_H
#define MSAFE_TAINT_H

#include "static/program.h"

/* Sets VERDICT_PROVED on the reads and writes that still have a test, and are the same whatever the input. */
void taint_waive(const Program *program);

/* Such an access may be illegal all the same, so nothing may be concluded from it. */
bool access_is_waived(const Access *access);

#endif
