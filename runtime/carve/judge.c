/* runtime/carve/judge.c: decides accesses to carved memory. Objects may touch, so one address can be the end
 * of one, the start of the next and the allocator's own pointer at once. Invariant: an access is refused only
 * if it is illegal for each of those. */
#include "runtime/carve/owners.h"

enum {
    LINK_BYTES = 2 * sizeof(void *), /* of a retired object, that a free list may use */
    HEADER_BYTES = 256,              /* the farthest before its object that a header may start */
};

/* A link may be larger than the object that last had its slot. */
static bool is_link(const Piece *object, uintptr_t address, size_t size) {
    return object->tolerant && object->state != PIECE_LIVE && size % sizeof(void *) == 0 &&
           extent_holds((Extent){EXTENT_LIVE, object->base, LINK_BYTES}, address, size);
}

static bool is_header(const Piece *object, uintptr_t address, size_t size) {
    size_t distance = object->base - address;
    if (!object->tolerant || object->leading || distance > HEADER_BYTES || size > distance) return false;
    Stretch stretch;
    FOR_STRETCHES (stretch, at, address, object->base) {
        const Piece *other = piece_object(stretch.owner);
        if (piece_is(other, PIECE_LIVE) && other->size && other != piece_object(object->parent)) return false;
    }
    return true;
}

/* An allocator copies or clears its whole block, or the part that it has used. */
static bool is_end_of_block(const Piece *first, uintptr_t end) {
    const Piece *outer = piece_object(first->parent);
    Extent block = outer ? piece_extent(outer) : shadow_extent(first->base);
    if (block.state == EXTENT_LIVE ? end == block.base + block.size : end % PAGE_BYTES == 0) return true;
    for (uintptr_t at = end; at > piece_end(first) && end - at < MSAFE_GRANULE; at--) {
        const Piece *last = object_at(at - 1);
        if (last && last != outer) return piece_end(last) == at;
    }
    return false;
}

/* Whether `root`, which points into `object`, may be the allocator's own pointer in this access. */
static bool may_be_allocators(const Piece *object, uintptr_t root, uintptr_t address, size_t size) {
    if (root != object->base || !object->tolerant) return false;
    if (!object->size || is_header(object, address, size)) return true;
    return object->leading && (address - root >= object->size || is_end_of_block(object, address + size));
}

/* The live object that holds the bytes and whose end pointer or stray `root` may be. Arithmetic that stayed
 * inside the object `own` was not seen, so all of that counts as reached. */
static const Piece *other_claimant(uintptr_t root, const Piece *own, uintptr_t address, size_t size) {
    for (Piece *target = object_at(address); target; target = piece_object(target->parent)) {
        if (target->state != PIECE_LIVE || !piece_holds(target, address, size)) continue;
        if (own && piece_holds(target, own->base, own->size)) break;
        if (root >= target->lowest && root <= target->highest) return target;
        if (own && piece_holds(own, target->lowest, 1)) return target;
        if (own && target->highest > piece_end(target) && piece_holds(own, target->highest, 1)) return target;
    }
    return NULL;
}

/* A stray of another host may lie here, and the rules for hosts know about those. */
static bool stays_in_host(uintptr_t root, uintptr_t address) {
    Extent host = shadow_extent(root);
    return host.state == EXTENT_LIVE ? extent_holds(host, address, 0)
                                     : shadow_extent(address).state != EXTENT_LIVE;
}

/* The innermost object that `root` points into and is bound to in this access; null if it is free to reach
 * the whole host. */
static const Piece *binding_object(uintptr_t root, uintptr_t address, size_t size) {
    Piece *object = object_at(root);
    while (object && may_be_allocators(object, root, address, size)) object = piece_object(object->parent);
    return object;
}

bool carve_owner(uintptr_t root, uintptr_t address, size_t size, Extent *owner) {
    if (!size) return false;
    const Piece *object = binding_object(root, address, size);
    if (object && is_link(object, address, size)) return false;
    bool within = piece_is(object, PIECE_LIVE) && piece_holds(object, address, size);
    const Piece *claimant = within ? object : other_claimant(root, object, address, size);
    if (claimant) {
        *owner = piece_extent(claimant);
        return true;
    }
    if (!object) return false;
    *owner = (Extent){EXTENT_DEAD, 0, 0};
    return stays_in_host(root, address);
}

bool carve_bounds(uintptr_t root, Extent *bounds) {
    if (!is_carved(root)) return false;
    const Piece *object = object_at(root);
    if (object) *bounds = object->state == PIECE_LIVE ? piece_extent(object) : (Extent){EXTENT_LIVE, root, 0};
    return object;
}

static void extend_reach(Piece *object, uintptr_t value) {
    bool below = value < object->base;
    uintptr_t *limit = below ? &object->lowest : &object->highest;
    uintptr_t seen = __atomic_load_n(limit, __ATOMIC_RELAXED);
    while ((below ? value < seen : value > seen) &&
           !__atomic_compare_exchange_n(limit, &seen, value, true, __ATOMIC_RELAXED, __ATOMIC_RELAXED))
        continue;
}

/* An allocator finds its next object by stepping up from an earlier one, which makes no stray of that one. */
bool carve_escape(uintptr_t root, uintptr_t value) {
    Piece *object = object_at(root);
    if (!object) return false;
    bool inside = stays_in_host(root, value);
    const Piece *landing = object_at(value);
    bool steps_up = inside && value > root &&
                    (object->leading || !piece_is(landing, PIECE_LIVE) || landing == object->parent);
    if (object->state == PIECE_LIVE && !steps_up) extend_reach(object, value);
    return inside;
}

Object carve_describe(uintptr_t root, uintptr_t address, size_t size) {
    const Piece *piece = binding_object(root, address, size);
    return piece ? piece_describe(piece) : (Object){.storage = STORAGE_NONE};
}
