/* runtime/base/own_stack.h: finds the calling thread's machine stack, without allocating or locking. */
#ifndef MSAFE_OWN_STACK_H
#define MSAFE_OWN_STACK_H

#include "runtime/base/address.h"

/* Empty if it cannot be found. */
Range own_stack(void);

#endif
