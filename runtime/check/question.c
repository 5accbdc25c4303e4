/* runtime/check/question.c: decides which object a pointer belongs to when its root's bounds do not hold it.
 * Invariant: an access is refused only if no reading of the program's history makes it legal. */
#include "runtime/check/question.h"

#include "runtime/carve/carve.h"
#include "runtime/check/operand.h"
#include "runtime/stray/notes.h"
#include "runtime/stray/stray.h"
#include "runtime/stray/switches.h"
#include "runtime/stray/trail.h"
#include "runtime/thread.h"

#define MAX_NULL_OFFSET UINT32_MAX /* a greater offset from null is taken for an address */

static const Extent unchecked = {EXTENT_UNKNOWN, 0, 0};
static const Extent refused = {EXTENT_DEAD, 0, 0};

/* All memory here is the runtime's, so an address without an object is not merely unknown. */
static bool is_reserved(uintptr_t address) {
    return in_heap(address) || in_pool(address) ||
           address - MSAFE_TABLES_BEGIN < MSAFE_TABLES_END - MSAFE_TABLES_BEGIN;
}

static bool holds_live(Extent extent, uintptr_t address, size_t size) {
    return extent.state == EXTENT_LIVE && extent_holds(extent, address, size);
}

/* No honest pointer lies beyond its object's end or between objects, and plain code records no strays. */
static bool is_unrecorded_stray(Extent own, uintptr_t root) {
    if (own.state == EXTENT_UNKNOWN) return is_reserved(root);
    return own.state == EXTENT_LIVE && root > own.base + own.size && !stray_may_reach(own, root, root);
}

static bool is_pages_away(Extent object, uintptr_t address) {
    return address - (object.base - PAGE_BYTES) > object.size + 2 * PAGE_BYTES;
}

/* Our globals lie among memory that we know nothing of, whose end pointers and strays go unseen. */
static bool may_belong_to_plain_neighbour(Extent own, uintptr_t root, uintptr_t address) {
    if (own.state != EXTENT_LIVE || is_reserved(root)) return false;
    if (root == own.base) return address < root;
    return is_unrecorded_stray(own, root) || is_pages_away(own, address);
}

/* Programs rebase their pointers after realloc by adding the distance between the blocks. */
static bool is_carried_out_of_freed_block(Extent own, uintptr_t root) {
    return own.state == EXTENT_DEAD && in_heap(root);
}

/* The live object that holds `size` bytes at `address` and to which `root` may belong; or else unchecked
 * or refused. */
static Extent owner_of(uintptr_t root, uintptr_t address, size_t size) {
    Extent carved;
    if (program_carves && carve_owner(root, address, size, &carved)) return carved;
    Extent own = shadow_extent(root);
    if (holds_live(own, address, size) && root <= own.base + own.size) return own;
    Extent origin = stray_origin(root);
    if (holds_live(own, address, size) && (origin.state != EXTENT_LIVE || !is_unrecorded_stray(own, root)))
        return own;
    if (holds_live(origin, address, size)) return origin;
    if (own.state == EXTENT_UNKNOWN && !is_reserved(root)) return unchecked;

    Extent target = shadow_extent(address);
    if (holds_live(target, address, size)) {
        if (is_near_null(root)) return target; /* (char *)0 + address */
        if (origin.state != EXTENT_LIVE && is_carried_out_of_freed_block(own, root)) return target;
        if (origin.state != EXTENT_LIVE && is_unrecorded_stray(own, root)) return target;
        /* Arithmetic that stayed inside the neighbour was not seen, so all of the neighbour counts. */
        bool in_neighbour = own.state == EXTENT_LIVE;
        if (stray_may_reach(target, in_neighbour ? own.base : root,
                            in_neighbour ? own.base + own.size : root))
            return target;
    }
    if (target.state == EXTENT_UNKNOWN && !is_reserved(address) &&
        (is_near_null(root) ? address > MAX_NULL_OFFSET : may_belong_to_plain_neighbour(own, root, address)))
        return unchecked;
    return refused;
}

/* A zero entry fails near checks just below each multiple of 64 KB. Any other end field means the same. */
static void quieten_zero_entry(uintptr_t root) {
    MsafeEntry *entry = shadow_entry(root & ADDRESS_MASK);
    if (entry->end || entry->link || (uint16_t)-root > MSAFE_QUIET_ROOM) return;
    Extent own = shadow_extent(root);
    if (own.state == EXTENT_UNKNOWN || extent_holds(own, root, MSAFE_NEAR_LIMIT + MSAFE_GRANULE))
        entry_exchange(root & ADDRESS_MASK, (MsafeEntry){0, 0}, (MsafeEntry){MSAFE_CHUNK, 0});
}

/* A conservative collector reads every word of its stack, starting from the address of any local. */
static bool is_stack_scan(uintptr_t root, uintptr_t offset, size_t size) {
    return program_scans_stack && size == sizeof(void *) && attached_thread &&
           on_stack_of(attached_thread, root) && on_stack_of(attached_thread, root + offset);
}

bool question_is_plausible(const AccessQuestion *question) {
    return !question->size ||
           owner_of(question->root, question->root + question->offset, question->size).state != EXTENT_DEAD;
}

/* Whether the access is legal for an honest pointer of the root's value, but not for the stray. */
static bool depends_on_trail(uintptr_t root, uintptr_t address, size_t size) {
    if (!size || !trail_may_hold(root)) return false;
    Extent origin = stray_origin(root);
    return origin.state == EXTENT_LIVE && !extent_holds(origin, address, size) &&
           holds_live(shadow_extent(root), address, size);
}

bool question_write(const AccessQuestion *question) {
    if (!question_is_plausible(question)) return false;
    quieten_zero_entry(question->root);
    return question->source == MSAFE_NOWHERE ||
           !depends_on_trail(question->root, question->root + question->offset, question->size);
}

bool question_read(const AccessQuestion *question) {
    return is_stack_scan(question->root, question->offset, question->size) || question_write(question);
}

bool question_move(const MoveQuestion *question) {
    trail_spend(QUESTION_STEPS);
    return !trail_may_hold(question->root) && !trail_may_hold(question->root + question->offset);
}

bool question_copy(const OverlapQuestion *question) {
    trail_spend(QUESTION_STEPS);
    return !notes_may_lie_in(question->destination, question->size) &&
           !notes_may_lie_in(question->source, question->size);
}

/* A pointer that stays in the block of its custom allocator is no stray of that block. */
static bool may_stray(uintptr_t root, uintptr_t value) {
    return !is_near_null(root) && !(program_carves && carve_escape(root, value));
}

bool question_leaves_object(uintptr_t root, uintptr_t value) {
    return may_stray(root, value) && owner_of(root, value, 0).state == EXTENT_DEAD;
}

/* A stray of a freed block that moves by the distance to another block is that block's stray now. */
static void follow_rebased_stray(Extent freed, uintptr_t distance, uintptr_t value) {
    Extent moved = shadow_extent(freed.base + distance);
    if (moved.state == EXTENT_LIVE && moved.base == freed.base + distance) stray_record(value, moved);
}

bool question_escape(const EscapeQuestion *question) {
    uintptr_t root = question->root;
    uintptr_t value = root + question->offset;
    if (!may_stray(root, value)) return true;
    if (owner_of(root, value, 0).state == EXTENT_LIVE) {
        quieten_zero_entry(root);
        return true;
    }
    /* A root that may be a stray or an honest pointer gives both objects a claim to the new value. */
    Extent own = shadow_extent(root);
    Extent origin = stray_origin(root);
    if (own.state == EXTENT_LIVE) stray_record(value, own);
    if (origin.state == EXTENT_LIVE) stray_record(value, origin);
    if (origin.state == EXTENT_DEAD) follow_rebased_stray(origin, question->offset, value);
    if (own.state == EXTENT_UNKNOWN) quieten_zero_entry(root);
    return true;
}

bool question_bounds(BoundsQuestion *question) {
    uintptr_t root = question->back;
    Extent extent = stray_origin(root);
    if (extent.state != EXTENT_LIVE && !(program_carves && carve_bounds(root, &extent)))
        extent = shadow_extent(root);
    question->back = root - extent.base;
    question->size = extent.state == EXTENT_UNKNOWN ? SIZE_MAX : extent.size;
    return true;
}

bool question_object(const ObjectQuestion *question) {
    Extent object = {EXTENT_LIVE, question->base, question->object_size};
    return !question->size || extent_holds(object, question->base + question->offset, question->size) ||
           (question->use == MSAFE_READ && is_stack_scan(question->base, question->offset, question->size));
}

/* An access that is wrong for the whole object too is left to that object's check. */
bool question_member(const MemberQuestion *question) {
    const ObjectQuestion *member = &question->member;
    if (question_object(member) || is_near_null(question->root)) return true;
    uintptr_t address = member->base + member->offset;
    if (!question->whole_size) return owner_of(question->root, address, member->size).state == EXTENT_DEAD;
    return !holds_live((Extent){EXTENT_LIVE, question->root, question->whole_size}, address, member->size);
}

bool question_overlap(const OverlapQuestion *question) {
    uintptr_t distance = question->destination - question->source;
    return !distance || (distance >= question->size && -distance >= question->size);
}

size_t operand_room_slow(uintptr_t root, uintptr_t address) {
    MsafeEntry entry = *shadow_entry(root & ADDRESS_MASK);
    if (entry.link <= MSAFE_LONGEST_STEP && root <= ADDRESS_MASK) {
        Extent large = entry_extent(entry, root);
        if (address - large.base < large.size && root - large.base <= large.size)
            return large.base + large.size - address;
        if (large.state == EXTENT_UNKNOWN && !is_reserved(root) && !program_carves) return ROOM_UNKNOWN;
    }
    if (depends_on_trail(root, address, 1) && trail_shows_stray_operand(root)) return 0;
    Extent owner = owner_of(root, address, 1);
    if (owner.state == EXTENT_UNKNOWN) return ROOM_UNKNOWN;
    return owner.state == EXTENT_LIVE ? owner.base + owner.size - address : 0;
}
