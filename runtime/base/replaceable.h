/* runtime/base/replaceable.h: marks an exported definition that a program's own replaces. */
#ifndef MSAFE_REPLACEABLE_H
#define MSAFE_REPLACEABLE_H

#include "runtime/abi.h"

#define REPLACEABLE MSAFE_EXPORT __attribute__((weak))

#endif
