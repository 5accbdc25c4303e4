/* static/symbolic/ledger.c: a short list, in the order of last use. */
#include "static/symbolic/ledger.h"

#include <string.h>

/* realloc may shrink a large block in place, but not to this size. */
enum { LASTING_BYTES = 4096 };

static size_t position_of(const Ledger *ledger, Value pointer) {
    size_t at = 0;
    while (at < ledger->count && ledger->entries[at].pointer != pointer) at++;
    return at;
}

Cover ledger_find(const Ledger *ledger, Value pointer) {
    size_t at = position_of(ledger, pointer);
    return at < ledger->count ? ledger->entries[at].cover : (Cover){0};
}

/* Parameters are forgotten last, since they matter until the function returns. */
static size_t oldest_entry(const Ledger *ledger) {
    for (size_t at = 0; at < ledger->count; at++)
        if (!LLVMIsAArgument(ledger->entries[at].pointer)) return at;
    return 0;
}

void ledger_add(Ledger *ledger, Value pointer, Cover cover) {
    if (cover_is_empty(cover)) return;
    size_t at = position_of(ledger, pointer);
    if (at < ledger->count) cover = cover_both(ledger->entries[at].cover, cover);
    if (at == LEDGER_CAPACITY) at = oldest_entry(ledger);
    if (at < ledger->count)
        memmove(ledger->entries + at, ledger->entries + at + 1, (--ledger->count - at) * sizeof(LedgerEntry));
    ledger->entries[ledger->count++] = (LedgerEntry){pointer, cover};
}

void ledger_assign(Ledger *ledger, const Ledger *other) {
    for (ledger->count = 0; ledger->count < other->count; ledger->count++)
        ledger->entries[ledger->count] = other->entries[ledger->count];
}

static void drop_empty_entries(Ledger *ledger) {
    size_t kept = 0;
    for (size_t at = 0; at < ledger->count; at++)
        if (!cover_is_empty(ledger->entries[at].cover)) ledger->entries[kept++] = ledger->entries[at];
    ledger->count = kept;
}

void ledger_merge(Ledger *ledger, const Ledger *other) {
    for (LedgerEntry *entry = ledger->entries; entry < ledger->entries + ledger->count; entry++)
        entry->cover = cover_either(entry->cover, ledger_find(other, entry->pointer));
    drop_empty_entries(ledger);
}

void ledger_doubt_lives(Ledger *ledger, bool only_locals) {
    const Cover lasting = cover_of_bytes(-LASTING_BYTES, LASTING_BYTES);
    for (LedgerEntry *entry = ledger->entries; entry < ledger->entries + ledger->count; entry++) {
        if (!only_locals || !LLVMIsAArgument(entry->pointer))
            entry->cover = cover_either(entry->cover, lasting);
        entry->cover.sources |= FROM_AFAR;
    }
    drop_empty_entries(ledger);
}
