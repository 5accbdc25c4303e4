/* static/symbolic/ledger.h: the covers that hold at one place in a function.
 * Each is filed under a pointer stripped of its constant offsets. A full ledger forgets its oldest entry,
 * which keeps the work for each instruction constant. */
#ifndef MSAFE_SYMBOLIC_LEDGER_H
#define MSAFE_SYMBOLIC_LEDGER_H

#include "static/ir.h"
#include "static/symbolic/cover.h"

enum { LEDGER_CAPACITY = 32 };

typedef struct {
    Value pointer;
    Cover cover;
} LedgerEntry;

typedef struct {
    LedgerEntry *entries;
    size_t count;
} Ledger;

Cover ledger_find(const Ledger *ledger, Value pointer);

/* The ledger must have room for LEDGER_CAPACITY entries. */
void ledger_add(Ledger *ledger, Value pointer, Cover cover);

void ledger_assign(Ledger *ledger, const Ledger *other);

/* Keeps what holds if either ledger does. */
void ledger_merge(Ledger *ledger, const Ledger *other);

/* Something may have died: any object, or else only one of the function's own locals. */
void ledger_doubt_lives(Ledger *ledger, bool only_locals);

#endif
