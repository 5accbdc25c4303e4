/* runtime/carve/owners.h: which piece owns each byte, and the shadow entries that follow from that.
 * Invariant: a granule's owners count only while its shadow entry is the one written here. So whatever ends
 * or renews a host, such as free or a function's return, ends all that was carved from it, at no cost. */
#ifndef MSAFE_CARVE_OWNERS_H
#define MSAFE_CARVE_OWNERS_H

#include "runtime/carve/piece.h"

/* Bytes up to `end` that have one owner, which is null for the host. */
typedef struct {
    Piece *owner;
    uintptr_t end;
} Stretch;

/* Each takes any value as an address. */
Piece *owner_at(uintptr_t address);

/* The owner that the byte had when it was last carved, even if its host has been renewed since. */
Piece *last_owner_at(uintptr_t address);

/* Starts at `begin`, which is less than `limit`, and ends no later than that. */
Stretch stretch_from(uintptr_t begin, uintptr_t limit);

// NOLINTBEGIN(bugprone-macro-parentheses): `at` is a name that the loop declares
#define FOR_STRETCHES(stretch, at, begin, limit)                                              \
    for (uintptr_t at = (begin); at < (limit) && ((stretch) = stretch_from(at, limit), true); \
         at = (stretch).end)
// NOLINTEND(bugprone-macro-parentheses)

/* The end of a range, which is cut short where it would wrap. */
static inline uintptr_t range_end(uintptr_t begin, size_t size) {
    return size > UINTPTR_MAX - begin ? UINTPTR_MAX : begin + size;
}

static inline Piece *object_at(uintptr_t address) {
    return piece_object(owner_at(address));
}

/* The rest need the lock. */

/* Gives the bytes to `owner`, or with null to the host. Either way their granules are carved from now on. */
void owners_assign(uintptr_t begin, uintptr_t end, Piece *owner);

/* Gives the bytes to the host, and it its own entries back where no piece is left in a granule. */
void owners_erase(uintptr_t begin, uintptr_t end);

#endif
