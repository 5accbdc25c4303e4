/* static/paths/bits.h: arithmetic on known values of 1 to 64 bits. */
#ifndef MSAFE_PATHS_BITS_H
#define MSAFE_PATHS_BITS_H

#include "static/domain/interval.h"

static inline int64_t as_signed(uint64_t bits, unsigned width) {
    return (int64_t)(bits << (64 - width) % 64) >> (64 - width) % 64;
}

/* Division by zero and long shifts give what SMT-LIB says. The result is not cut to the width. */
uint64_t bits_apply(Operation operation, unsigned width, uint64_t a, uint64_t b);

static inline bool bits_compare(Comparison comparison, unsigned width, uint64_t a, uint64_t b) {
    bool less = comparison & IN_SIGNED_VIEW ? as_signed(a, width) < as_signed(b, width) : a < b;
    return comparison & (less ? IS_LESS : a == b ? IS_EQUAL : IS_GREATER);
}

#endif
