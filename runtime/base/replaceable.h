/* runtime/base/replaceable.h: marks a definition that replaces glibc's, and that a program's own replaces. */
#ifndef MSAFE_HEAP_REPLACEABLE_H
#define MSAFE_HEAP_REPLACEABLE_H

#include "runtime/abi.h"

#define REPLACEABLE MSAFE_EXPORT __attribute__((weak))

#endif
