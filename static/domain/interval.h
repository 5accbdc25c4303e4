/* static/domain/interval.h: stretches of the number line. The operations on ranges cut their operands into
 * these, compute without wrapping, and wrap the result. */
#ifndef MSAFE_INTERVAL_H
#define MSAFE_INTERVAL_H

#include "static/domain/range.h"

typedef unsigned __int128 Stride;

/* low, low + stride, ... up to high. The stride may be zero only if low >= high. */
typedef struct {
    Wide low, high;
    Stride stride;
} Interval;

/* Cuts a range where the view wraps, and returns how many pieces there are. Each ends on its last value. */
unsigned range_pieces(Range range, View view, Interval pieces[2]);

Range range_wrap(unsigned width, Interval interval);

Stride common_divisor(Stride a, Stride b);

static inline uint64_t all_ones(unsigned width) {
    return UINT64_MAX >> (64 - width) % 64;
}

static inline Wide view_min(unsigned width, View view) {
    return view == VIEW_SIGNED ? -((Wide)1 << (width - 1)) : 0;
}

static inline Wide view_max(unsigned width, View view) {
    return view_min(width, view) + all_ones(width);
}

#endif
