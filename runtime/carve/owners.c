/* runtime/carve/owners.c: a sparse table with a cell for each granule, and an owner for each byte of the
 * granules that are shared. Two threads' objects may share a granule, so a writer never lets a reader see
 * another owner, even for a moment, in a byte that is not being assigned. */
#include "runtime/carve/owners.h"

#include "runtime/base/system.h"

#define LEAF_BYTES (16UL << 20)
#define SHARED UINT32_MAX

typedef struct {
    MsafeEntry entry; /* that was last put in the shadow */
    PieceId owner;    /* of all its bytes, or SHARED */
} Cell;

typedef struct {
    bool page_used[LEAF_BYTES / PAGE_BYTES];
    Cell cells[LEAF_BYTES / MSAFE_GRANULE];
    PieceId byte_owners[LEAF_BYTES];
} Leaf;

bool program_carves;
static Leaf **leaves;

/* Null if nothing in the address's page was ever carved. */
static Leaf *leaf_of(uintptr_t address) {
    if (!program_carves || address > ADDRESS_MASK) return NULL;
    Leaf *leaf = __atomic_load_n(&leaves[address / LEAF_BYTES], __ATOMIC_ACQUIRE);
    return leaf && leaf->page_used[address % LEAF_BYTES / PAGE_BYTES] ? leaf : NULL;
}

static Leaf *make_leaf(uintptr_t address) {
    if (!program_carves) {
        leaves = system_map((ADDRESS_MASK + 1) / LEAF_BYTES * sizeof(Leaf *));
        __atomic_store_n(&program_carves, true, __ATOMIC_RELEASE);
    }
    Leaf **leaf = &leaves[address / LEAF_BYTES];
    if (!*leaf) __atomic_store_n(leaf, system_map(sizeof(Leaf)), __ATOMIC_RELEASE);
    (*leaf)->page_used[address % LEAF_BYTES / PAGE_BYTES] = true;
    return *leaf;
}

static Cell *cell_of(Leaf *leaf, uintptr_t address) {
    return &leaf->cells[address % LEAF_BYTES / MSAFE_GRANULE];
}

static Piece *piece_of(PieceId id) {
    return id ? &pieces[id] : NULL;
}

static Piece *recorded_owner(Leaf *leaf, uintptr_t address) {
    PieceId id = __atomic_load_n(&cell_of(leaf, address)->owner, __ATOMIC_ACQUIRE);
    return piece_of(id == SHARED ? leaf->byte_owners[address % LEAF_BYTES] : id);
}

static bool is_current(Leaf *leaf, uintptr_t address) {
    MsafeEntry entry = __atomic_load_n(shadow_entry(address), __ATOMIC_ACQUIRE);
    MsafeEntry written = cell_of(leaf, address)->entry;
    return entry == CARVED_ENTRY || (written && (entry == written || entry == BUSY_ENTRY));
}

bool is_carved(uintptr_t address) {
    Leaf *leaf = leaf_of(address);
    return leaf && is_current(leaf, address);
}

Piece *owner_at(uintptr_t address) {
    Leaf *leaf = leaf_of(address);
    return leaf && is_current(leaf, address) ? recorded_owner(leaf, address) : NULL;
}

Piece *last_owner_at(uintptr_t address) {
    Leaf *leaf = leaf_of(address);
    return leaf ? recorded_owner(leaf, address) : NULL;
}

/* How many bytes from `address` on are sure to have its owner. */
static size_t step_from(uintptr_t address) {
    if (!program_carves || address > ADDRESS_MASK) return -address - (address == 0);
    if (!leaves[address / LEAF_BYTES]) return LEAF_BYTES - address % LEAF_BYTES;
    Leaf *leaf = leaf_of(address);
    if (!leaf) return PAGE_BYTES - address % PAGE_BYTES;
    return cell_of(leaf, address)->owner == SHARED ? 1 : MSAFE_GRANULE - address % MSAFE_GRANULE;
}

Stretch stretch_from(uintptr_t begin, uintptr_t limit) {
    Stretch stretch = {owner_at(begin), begin};
    do {
        size_t step = step_from(stretch.end);
        stretch.end = step < limit - stretch.end ? stretch.end + step : limit;
    } while (stretch.end < limit && owner_at(stretch.end) == stretch.owner);
    return stretch;
}

static void record_whole(Leaf *leaf, uintptr_t granule, PieceId owner) {
    Cell *cell = cell_of(leaf, granule);
    PieceId old = cell->owner;
    if (owner) pieces[owner].holds += MSAFE_GRANULE;
    __atomic_store_n(&cell->owner, owner, __ATOMIC_RELEASE);
    if (old != SHARED) {
        piece_release(piece_of(old), MSAFE_GRANULE);
        return;
    }
    for (size_t i = 0; i < MSAFE_GRANULE; i++)
        piece_release(piece_of(leaf->byte_owners[granule % LEAF_BYTES + i]), 1);
}

static void record_part(Leaf *leaf, uintptr_t begin, uintptr_t end, PieceId owner) {
    Cell *cell = cell_of(leaf, begin);
    if (cell->owner == owner) return;
    PieceId *bytes = &leaf->byte_owners[align_down(begin, MSAFE_GRANULE) % LEAF_BYTES];
    if (cell->owner != SHARED) {
        for (size_t i = 0; i < MSAFE_GRANULE; i++) bytes[i] = cell->owner;
        __atomic_store_n(&cell->owner, SHARED, __ATOMIC_RELEASE);
    }
    if (owner) pieces[owner].holds += end - begin;
    for (uintptr_t at = begin; at < end; at++) {
        PieceId old = bytes[at % MSAFE_GRANULE];
        bytes[at % MSAFE_GRANULE] = owner;
        piece_release(piece_of(old), 1);
    }
}

/* Any root in the granule may use its window, so that must be one object's with no other beside it. And it
 * must differ from the host's, or it would outlast that. */
static MsafeEntry entry_for(Leaf *leaf, uintptr_t granule, Extent host) {
    const Piece *only = NULL;
    size_t step = cell_of(leaf, granule)->owner == SHARED ? 1 : MSAFE_GRANULE;
    for (uintptr_t at = granule; at < granule + MSAFE_GRANULE; at += step) {
        const Piece *owner = recorded_owner(leaf, at);
        if (owner && only && owner != only) return CARVED_ENTRY;
        if (owner) only = owner;
    }
    if (!piece_is(only, PIECE_LIVE) || only->size - 1 >= MSAFE_LARGEST_WINDOW - 1 || only->base == host.base)
        return CARVED_ENTRY;
    /* A step back from the next object's start is tested here, and would pass for one from this object's end.
     */
    if (only->base + only->size == granule + MSAFE_GRANULE) return CARVED_ENTRY;
    return msafe_window_entry(only->base, only->size);
}

static void assign_in_granule(uintptr_t begin, uintptr_t end, PieceId owner, Extent host) {
    uintptr_t granule = align_down(begin, MSAFE_GRANULE);
    Leaf *leaf = make_leaf(granule);
    if (!is_current(leaf, granule)) {
        /* A range in unknown memory may run into a dead object. */
        if (host.state != EXTENT_LIVE && shadow_extent(granule).state == EXTENT_DEAD) return;
        record_whole(leaf, granule, 0);
    }
    /* No reader may take the granule for the host's while its owner and its entry disagree. */
    shadow_put(granule, CARVED_ENTRY);
    if (end - begin == MSAFE_GRANULE)
        record_whole(leaf, granule, owner);
    else
        record_part(leaf, begin, end, owner);
    cell_of(leaf, granule)->entry = entry_for(leaf, granule, host);
    shadow_put(granule, cell_of(leaf, granule)->entry);
}

static uintptr_t granule_limit(uintptr_t address, uintptr_t end) {
    uintptr_t next = align_down(address, MSAFE_GRANULE) + MSAFE_GRANULE;
    return next < end ? next : end;
}

void owners_assign(uintptr_t begin, uintptr_t end, Piece *owner) {
    Extent host = shadow_extent(begin);
    for (uintptr_t at = begin; at < end; at = granule_limit(at, end))
        assign_in_granule(at, granule_limit(at, end), owner ? owner - pieces : 0, host);
}

static void erase_in_granule(uintptr_t begin, uintptr_t end) {
    uintptr_t granule = align_down(begin, MSAFE_GRANULE);
    assign_in_granule(begin, end, 0, shadow_extent(begin));
    Stretch left = stretch_from(granule, granule + MSAFE_GRANULE);
    if (left.owner || left.end != granule + MSAFE_GRANULE) return;
    cell_of(leaf_of(granule), granule)->entry = 0;
    shadow_put(granule, UNSURE_ENTRY);
}

void owners_erase(uintptr_t begin, uintptr_t end) {
    for (uintptr_t at = begin; at < end && at <= ADDRESS_MASK;) {
        if (is_carved(at)) erase_in_granule(at, granule_limit(at, end));
        at = leaf_of(at) ? granule_limit(at, end) : at + step_from(at);
    }
}
