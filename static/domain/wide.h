/* static/domain/wide.h: integers that are wide enough for the analyses to compute without wrapping. */
#ifndef MSAFE_DOMAIN_WIDE_H
#define MSAFE_DOMAIN_WIDE_H

typedef __int128 Wide; /* holds either view of any value, and a product of two signed ones */

static inline Wide lesser(Wide a, Wide b) {
    return a < b ? a : b;
}

static inline Wide greater(Wide a, Wide b) {
    return a > b ? a : b;
}

static inline Wide magnitude(Wide value) {
    return value < 0 ? -value : value;
}

/* The divisor is positive. */
static inline Wide wide_floor(Wide dividend, Wide divisor) {
    return dividend / divisor - (dividend % divisor < 0);
}

static inline Wide wide_gcd(Wide a, Wide b) {
    return b ? wide_gcd(b, a % b) : magnitude(a);
}

#endif
