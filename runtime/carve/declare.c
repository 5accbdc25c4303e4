/* runtime/carve/declare.c: the functions of include/msafe.h.
 * Invariant: two live objects are apart, or one is an ancestor of the other. Misuse is reported after the
 * lock is released, and changes nothing. */
#include "include/msafe.h"
#include "runtime/carve/owners.h"
#include "runtime/carve/poison.h"
#include "runtime/report/report.h"
#include "runtime/start.h"

/* After a reset, an arena writes its next header this near to the newest object, into old objects' bytes. */
enum { HEADER_ROOM = 64 };

/* An empty object owns one byte, so that it can be found. */
static uintptr_t owned_end(const Piece *object) {
    return object->base + (object->size ? object->size : 1);
}

static void end_object(Piece *object, PieceState state, TraceId trace) {
    object->state = state;
    object->ended = trace;
    object->holds++;
    owners_assign(object->base, owned_end(object), object);
    piece_release(object, 1);
}

/* The innermost live object with the range inside it and more besides, or null. */
static Piece *object_around(uintptr_t base, size_t size) {
    Piece *object = object_at(base);
    while (object && !(object->state == PIECE_LIVE && object->size > size && piece_holds(object, base, size)))
        object = piece_object(object->parent);
    return object;
}

/* The child of `parent` that is, or holds, `piece`; null if the piece's bytes are the parent's own. */
static Piece *child_of(const Piece *parent, Piece *piece) {
    Piece *child = NULL;
    for (piece = piece_object(piece); piece && piece != parent; piece = piece_object(piece->parent))
        child = piece;
    return child;
}

/* One that starts at the same place is being resized. One that nests may have been meant by a retire that
 * found its first child. */
static const Piece *find_obstacle(const Piece *wanted) {
    Stretch stretch;
    FOR_STRETCHES (stretch, at, wanted->base, piece_end(wanted)) {
        const Piece *sibling = child_of(wanted->parent, stretch.owner);
        if (piece_is(sibling, PIECE_LIVE) && sibling->base != wanted->base && sibling->size &&
            !sibling->nests)
            return sibling;
    }
    return NULL;
}

/* The allocator has put these siblings' bytes to new uses, not all of which it declares. */
static void dissolve_siblings(const Piece *wanted) {
    size_t room = wanted->tolerant ? HEADER_ROOM : 0;
    Stretch stretch;
    FOR_STRETCHES (stretch, at, wanted->base - room, piece_end(wanted) + room) {
        Piece *sibling = child_of(wanted->parent, stretch.owner);
        if (!sibling) continue;
        bool overlaps = at < piece_end(wanted) && stretch.end > wanted->base;
        if (overlaps && sibling->state == PIECE_LIVE)
            end_object(sibling, PIECE_DISSOLVED, NO_TRACE);
        else if (overlaps ? wanted->tolerant : sibling->state == PIECE_SWEPT)
            sibling->state = PIECE_DISSOLVED;
    }
}

/* Returns the live object that is in the way, if any. */
static const Piece *place(Piece wanted) {
    if (!wanted.size && piece_is(object_at(wanted.base), PIECE_LIVE) &&
        object_at(wanted.base)->base == wanted.base)
        return NULL;
    wanted.parent = object_around(wanted.base, wanted.size ? wanted.size : 1);
    const Piece *obstacle = find_obstacle(&wanted);
    if (obstacle) return obstacle;
    dissolve_siblings(&wanted);
    poison_lift(wanted.base, owned_end(&wanted));
    if (wanted.parent) wanted.parent->nests = true;
    Piece *object = piece_create(wanted);
    owners_assign(object->base, owned_end(object), object);
    piece_release(object, 1);
    return NULL;
}

/* Reports a range that is not all in one live host. */
static bool lies_in_host(uintptr_t base, size_t size, const char *function, Caller caller) {
    runtime_start();
    Extent host = shadow_extent(base);
    if (host.state == EXTENT_LIVE ? extent_holds(host, base, size)
                                  : host.state == EXTENT_UNKNOWN && range_end(base, size) <= ADDRESS_MASK)
        return true;
    BadAccess access = {base, size, MSAFE_WRITE, function, caller};
    Object object = object_describe(base);
    if (object.storage == STORAGE_NONE)
        report_wild_access(&access);
    else
        report_access(&access, &object);
    return false;
}

static void declare(Piece wanted, const char *function, Caller caller) {
    if (!wanted.base || !lies_in_host(wanted.base, wanted.size, function, caller)) return;
    wanted.begun = trace_record(caller);
    lock_acquire(&carve_lock);
    const Piece *obstacle = place(wanted);
    Object described = obstacle ? piece_describe(obstacle) : (Object){0};
    lock_release(&carve_lock);
    if (obstacle) report_overlapping_object(wanted.base, wanted.size, &described, function, caller);
}

void *msafe_declare(void *object, size_t size) {
    declare((Piece){.base = (uintptr_t)object, .size = size}, "msafe_declare", CALLER());
    return object;
}

void *msafe_declare_in(const void *block, void *object, size_t size) {
    declare((Piece){.base = (uintptr_t)object, .size = size, .tolerant = true, .leading = object == block},
            "msafe_declare_in", CALLER());
    return object;
}

/* The innermost one, where objects nest. */
static Piece *live_object_starting(Piece *owner, uintptr_t base) {
    for (Piece *object = piece_object(owner); object && object->base == base;
         object = piece_object(object->parent))
        if (object->state == PIECE_LIVE) return object;
    return NULL;
}

/* An object that ended with its host may still be retired, as an allocator that is shutting down does. */
void msafe_retire(const void *object) {
    uintptr_t base = (uintptr_t)object;
    if (!base) return;
    runtime_start();
    TraceId trace = trace_record(CALLER());
    lock_acquire(&carve_lock);
    Piece *found = live_object_starting(owner_at(base), base);
    bool known = found || live_object_starting(last_owner_at(base), base);
    Object described = !known && object_at(base) ? piece_describe(object_at(base)) : (Object){0};
    if (found) end_object(found, PIECE_RETIRED, trace);
    lock_release(&carve_lock);
    if (!known) report_bad_retire(base, &described, CALLER());
}

/* The block itself may be an object, and so may what holds it. */
static Piece *object_holding_block(uintptr_t base, size_t size) {
    Piece *around = object_around(base, size);
    Piece *same = child_of(around, owner_at(base));
    return piece_is(same, PIECE_LIVE) && same->base == base && same->size == size ? same : around;
}

void msafe_retire_all(const void *block, size_t size) {
    uintptr_t base = (uintptr_t)block;
    if (!base || !size || !lies_in_host(base, size, "msafe_retire_all", CALLER())) return;
    TraceId trace = trace_record(CALLER());
    lock_acquire(&carve_lock);
    const Piece *parent = object_holding_block(base, size);
    Stretch stretch;
    FOR_STRETCHES (stretch, at, base, base + size) {
        Piece *object = child_of(parent, stretch.owner);
        if (piece_is(object, PIECE_LIVE) && object->base >= base)
            end_object(object, PIECE_SWEPT, trace);
        else if (piece_is(object, PIECE_RETIRED))
            object->state = PIECE_SWEPT;
    }
    lock_release(&carve_lock);
}

void msafe_forget(const void *memory, size_t size) {
    uintptr_t base = (uintptr_t)memory;
    if (!base || !size || !lies_in_host(base, size, "msafe_forget", CALLER())) return;
    lock_acquire(&carve_lock);
    Piece *parent = object_holding_block(base, size);
    if (parent)
        owners_assign(base, base + size, parent);
    else
        owners_erase(base, base + size);
    poison_lift(base, base + size);
    lock_release(&carve_lock);
}

void carve_forget(uintptr_t begin, size_t size) {
    lock_acquire(&carve_lock);
    owners_erase(begin, range_end(begin, size));
    poison_lift(begin, range_end(begin, size));
    lock_release(&carve_lock);
}

/* Of the objects that start at `base`, outermost first. */
static void carry_objects(Piece *object, uintptr_t base, uintptr_t limit, uintptr_t distance) {
    if (!object || object->base != base) return;
    carry_objects(piece_object(object->parent), base, limit, distance);
    if (object->state != PIECE_LIVE || base + object->size > limit) return;
    place((Piece){.base = base + distance,
                  .size = object->size,
                  .begun = object->begun,
                  .tolerant = object->tolerant,
                  .leading = object->leading});
}

void carve_carry(uintptr_t from, size_t from_size, uintptr_t to, size_t to_size) {
    uintptr_t limit = from + (from_size < to_size ? from_size : to_size);
    lock_acquire(&carve_lock);
    Stretch stretch;
    FOR_STRETCHES (stretch, at, from, limit) carry_objects(piece_object(stretch.owner), at, limit, to - from);
    lock_release(&carve_lock);
}
