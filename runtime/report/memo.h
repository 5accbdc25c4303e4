/* runtime/report/memo.h: a small value for each of many hashes, read without a lock and written under the
 * report lock. A zero Memo is empty. Once it is full it takes no more, and the work is done again. */
#ifndef MSAFE_MEMO_H
#define MSAFE_MEMO_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct {
    _Atomic uint64_t *_Atomic slots;
    size_t count;
} Memo;

/* `value` may be null. */
bool memo_find(const Memo *memo, uint64_t hash, uint16_t *value);

/* Returns whether the hash is new. An old one keeps its value. */
bool memo_add(Memo *memo, uint64_t hash, uint16_t value);

#endif
