/* static/order.h: sorts the lists of arena.h. */
#ifndef MSAFE_ORDER_H
#define MSAFE_ORDER_H

#include <stdint.h>
#include <stdlib.h>

static inline int compare_numbers(uint64_t first, uint64_t second) {
    return (first > second) - (first < second);
}

/* qsort does not take the null items of an empty list. */
#define SORT(list, compare) \
    ((list).count ? qsort((list).items, (list).count, sizeof *(list).items, compare) : (void)0)

#endif
