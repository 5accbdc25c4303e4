/* runtime/globals/copies.h: libraries' globals that the loader has copied into the executable, as it does for
 * code compiled with -fno-pic. Everything uses the copy in place of the original. */
#ifndef MSAFE_COPIES_H
#define MSAFE_COPIES_H

#include "runtime/abi.h"

/* Reads the executable's relocations, the first time. It takes the loader's lock, so hold no other. */
void copies_find(void);

/* The address of the executable's copy of a global, padding included; zero if it has none. */
uintptr_t copy_of(const MsafeObject *global);

#endif
