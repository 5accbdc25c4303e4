/* instrument/checks/libc.h: sends calls of libc through the runtime's wrappers. */
#ifndef MSAFE_LIBC_H
#define MSAFE_LIBC_H

#include "instrument/checks/lookup.h"

/* A wrapper checks all its operands, so a call's accesses stay proved only if it can do without one. */
void choose_wrapped_calls(Procedure *procedure);

/* Replaces the calls that need it, or all for an audit. The procedure no longer describes them afterwards. */
void wrap_libc_calls(Lookups *lookups, bool audit);

/* Replaces the functions whose address is taken, and those that the runtime stands in for. */
void redirect_libc_functions(Emitter *emitter);

#endif
