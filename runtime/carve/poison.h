/* runtime/carve/poison.h: bytes that a program has put out of use through ASan's interface. Poison belongs to
 * addresses, not to pointers. The bytes of a declared object take none. */
#ifndef MSAFE_CARVE_POISON_H
#define MSAFE_CARVE_POISON_H

#include "runtime/carve/carve.h"

/* Set before the first byte is poisoned. */
extern bool program_poisons;

void poison(uintptr_t begin, uintptr_t end, Caller caller);
void unpoison(uintptr_t begin, uintptr_t end, Caller caller);

#endif
