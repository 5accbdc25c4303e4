/* runtime/report/memo.c: open addressing. A slot is a hash whose low bits are replaced by its value, so one
 * store publishes both; zero marks a free one. */
#include "runtime/report/memo.h"

#include "runtime/base/system.h"

enum { SLOT_BITS = 18, SLOT_COUNT = 1 << SLOT_BITS };

/* The slot that holds the hash, or else the free one where it belongs. */
static _Atomic uint64_t *slot_for(const Memo *memo, uint64_t hash) {
    for (size_t at = hash >> (64 - SLOT_BITS);; at = (at + 1) % SLOT_COUNT) {
        uint64_t slot = memo->slots[at];
        if (!slot || (slot ^ hash) <= UINT16_MAX) return &memo->slots[at];
    }
}

bool memo_find(const Memo *memo, uint64_t hash, uint16_t *value) {
    uint64_t slot = memo->slots ? *slot_for(memo, hash) : 0;
    if (value) *value = (uint16_t)slot;
    return slot && (slot ^ hash) <= UINT16_MAX; /* a free slot may just have gone to another hash */
}

bool memo_add(Memo *memo, uint64_t hash, uint16_t value) {
    if (memo_find(memo, hash, NULL)) return false;
    if (!memo->slots) memo->slots = system_map(SLOT_COUNT * sizeof *memo->slots);
    if (memo->count++ < SLOT_COUNT / 2) *slot_for(memo, hash) = (hash & ~(uint64_t)UINT16_MAX) | value;
    return true;
}
