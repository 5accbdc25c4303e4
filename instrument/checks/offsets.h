/* instrument/checks/offsets.h: how far an address can lie from its root, by its own operations alone. */
#ifndef MSAFE_OFFSETS_H
#define MSAFE_OFFSETS_H

#include "static/linear.h"

enum { MAX_OFFSET_STEPS = 16 };

/* The distance in terms of the indices, if no phi lies between: it folds into addressing. */
bool offset_from(LLVMTargetDataRef layout, Value root, Value pointer, Linear *offset);

/* Inclusive. Nothing is known of an offset whose range is OFFSET_LIMIT either way. */
typedef struct {
    int64_t least, most;
} OffsetRange;

#define OFFSET_LIMIT (1LL << 60)
#define ANY_OFFSET ((OffsetRange){-OFFSET_LIMIT, OFFSET_LIMIT})

OffsetRange offset_range(const Linear *offset);
OffsetRange offset_sum(OffsetRange first, OffsetRange second);

/* The pointer that an i64 subtracts from another; or null. */
Value offset_subtrahend(LLVMTargetDataRef layout, Value offset);

#endif
