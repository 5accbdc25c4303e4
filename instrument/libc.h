/* instrument/libc.h: sends calls of libc through the runtime's wrappers. */
#ifndef MSAFE_LIBC_H
#define MSAFE_LIBC_H

#include "instrument/lookup.h"

/* Replaces the calls, so the procedure no longer describes them afterwards. A call whose accesses are all
 * proved stays; in any other they all become VERDICT_CHECKED. */
void wrap_libc_calls(Lookups *lookups);

/* Replaces the functions whose address is taken, and those that the runtime stands in for. */
void redirect_libc_functions(Emitter *emitter);

#endif
