/* runtime/carve/owners.c: a sparse table with a cell for each granule, and an owner for each byte of the
 * granules that are shared. Two threads' objects may share a granule, so a writer never lets a reader see
 * another owner, even for a moment, in a byte that is not being assigned. */
#include "runtime/carve/owners.h"

#include "runtime/base/system.h"

#define LEAF_BYTES (16UL << 20)
#define SHARED UINT32_MAX

typedef struct {
    MsafeEntry covered; /* the host's */
    PieceId owner;      /* of all its bytes, or SHARED */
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

static bool same_entry(MsafeEntry left, MsafeEntry right) {
    return left.end == right.end && left.link == right.link;
}

/* A later host may have the very bounds of an ordinary piece, but its entries go on to the granule of its
 * end. */
static bool is_current(Leaf *leaf, uintptr_t address) {
    MsafeEntry entry = uncontested_entry(address);
    if (!entry_is_small(entry)) return entry_is_carved(entry);
    const Piece *owner = recorded_owner(leaf, address);
    return owner && owner->ordinary && same_entry(entry, small_entry(owner->base, owner->size)) &&
           !same_entry(entry, uncontested_entry(piece_end(owner)));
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

MsafeEntry carve_covered_entry(uintptr_t address) {
    return cell_of(leaf_of(address), address)->covered;
}

Extent host_at(uintptr_t address) {
    return is_carved(address) ? entry_extent(carve_covered_entry(address), address) : shadow_extent(address);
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

/* Near checks pass up to the end of the piece that owns the first byte, and for no pointer beyond it. */
static MsafeEntry entry_for(Leaf *leaf, uintptr_t granule) {
    const Piece *first = recorded_owner(leaf, granule);
    MsafeEntry entry = tagged_entry(granule, MSAFE_TAG_CARVED);
    if (!(piece_is(first, PIECE_LIVE) || piece_is(first, PIECE_UNPOISONED)) ||
        !piece_holds(first, granule, 1))
        return entry;
    size_t room = piece_end(first) - granule;
    if (cell_of(leaf, granule)->owner == SHARED) {
        if (room < MSAFE_GRANULE) entry.end += room;
        return entry;
    }
    if (first->ordinary) return small_entry(first->base, first->size);
    entry.end += room < MSAFE_CHUNK ? room : MSAFE_CHUNK;
    return entry;
}

static void set_entry(uintptr_t granule, MsafeEntry entry) {
    __atomic_store(shadow_entry(granule), &entry, __ATOMIC_RELEASE);
}

static void assign_in_granule(uintptr_t begin, uintptr_t end, PieceId owner) {
    uintptr_t granule = align_down(begin, MSAFE_GRANULE);
    Leaf *leaf = make_leaf(granule);
    if (!is_current(leaf, granule)) {
        MsafeEntry covered = uncontested_entry(granule);
        if (entry_is_tagged(covered)) return; /* a range in unknown memory has run into a dead object */
        record_whole(leaf, granule, 0);
        cell_of(leaf, granule)->covered = covered;
    }
    /* No reader may take the granule for the host's while its owner and its entry disagree. */
    set_entry(granule, tagged_entry(granule, MSAFE_TAG_CARVED));
    if (end - begin == MSAFE_GRANULE)
        record_whole(leaf, granule, owner);
    else
        record_part(leaf, begin, end, owner);
    set_entry(granule, entry_for(leaf, granule));
}

static uintptr_t granule_limit(uintptr_t address, uintptr_t end) {
    uintptr_t next = align_down(address, MSAFE_GRANULE) + MSAFE_GRANULE;
    return next < end ? next : end;
}

void owners_assign(uintptr_t begin, uintptr_t end, Piece *owner) {
    for (uintptr_t at = begin; at < end; at = granule_limit(at, end))
        assign_in_granule(at, granule_limit(at, end), owner ? owner - pieces : 0);
}

static void erase_in_granule(uintptr_t begin, uintptr_t end) {
    uintptr_t granule = align_down(begin, MSAFE_GRANULE);
    assign_in_granule(begin, end, 0);
    Stretch left = stretch_from(granule, granule + MSAFE_GRANULE);
    if (!left.owner && left.end == granule + MSAFE_GRANULE) set_entry(granule, carve_covered_entry(granule));
}

void owners_erase(uintptr_t begin, uintptr_t end) {
    for (uintptr_t at = begin; at < end && at <= ADDRESS_MASK;) {
        if (is_carved(at)) erase_in_granule(at, granule_limit(at, end));
        at = leaf_of(at) ? granule_limit(at, end) : at + step_from(at);
    }
}
