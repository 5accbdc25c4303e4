/* runtime/check/question.c: decides which object a pointer belongs to when its root's bounds do not hold it.
 * Invariant: an access is refused only if no reading of the program's history makes it legal. */
#include "runtime/check/question.h"

#include "runtime/base/hash.h"
#include "runtime/carve/carve.h"
#include "runtime/carve/poison.h"
#include "runtime/check/operand.h"
#include "runtime/frames/frame.h"
#include "runtime/stray/follow.h"

#define MAX_NULL_OFFSET UINT32_MAX /* a greater offset from null is taken for an address */

enum { WIDEST_LOAD = 64 };

static const Extent unchecked = {EXTENT_UNKNOWN, 0, 0};
static const Extent refused = {EXTENT_DEAD, 0, 0};

_Static_assert(offsetof(MsafeAsk, offset) == 8 && offsetof(MsafeAsk, source) == 16 &&
                   offsetof(MsafeAsk, size) == 32 && offsetof(MsafeAsk, displacement) == 48,
               "entry.S finds the fields");
_Static_assert(sizeof(MemberQuestion) <= MSAFE_ASK_WORDS * sizeof(uint64_t), "the longest question fits");

size_t slow_path_calls;

static bool holds_live(Extent extent, uintptr_t address, size_t size) {
    return extent.state == EXTENT_LIVE && extent_holds(extent, address, size);
}

/* No honest pointer lies beyond its object's end or between objects, and plain code records no strays. */
static bool is_unrecorded_stray(Extent own, uintptr_t root) {
    if (own.state == EXTENT_UNKNOWN) return is_reserved(root);
    if (own.state == EXTENT_DEAD) return in_pool(root) && frame_local_around(root).state == EXTENT_UNKNOWN;
    return root > own.base + own.size && !stray_may_reach(own, root, root);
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

/* The live object that holds `size` bytes at `address` and to which `root`, whose address names `own`, may
 * belong; or else unchecked or refused. */
static Extent host_of(uintptr_t root, Extent own, uintptr_t address, size_t size) {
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
        if (stray_may_come_from(target, root, own)) return target;
    }
    if (target.state == EXTENT_UNKNOWN && !is_reserved(address) &&
        (is_near_null(root) ? address > MAX_NULL_OFFSET : may_belong_to_plain_neighbour(own, root, address)))
        return unchecked;
    return refused;
}

/* The same, but it is a declared object, or as much of the host as has no poison, where that applies. */
static Extent owner_of(uintptr_t root, Extent own, uintptr_t address, size_t size) {
    Extent carved;
    if (program_carves && carve_owner(root, address, size, &carved)) return carved;
    Extent host = host_of(root, own, address, size);
    if (!program_poisons || !size || host.state == EXTENT_DEAD) return host;
    Extent usable = poison_usable_around(host, address);
    return usable.state == EXTENT_UNKNOWN || holds_live(usable, address, size) ? usable : refused;
}

static bool is_declared(uintptr_t root) {
    return program_carves && is_carved(root);
}

/* Gives an honest root the entry that lets it reach `address` inline, if there is one. */
static void fill_for_honest(uintptr_t root, Extent own, uintptr_t address) {
    if (root > ADDRESS_MASK || own.state == EXTENT_DEAD || is_declared(root) || stray_is_followed_near(root))
        return;
    Extent window = program_poisons ? poison_window_around(own, address) : own;
    if (window.state == EXTENT_DEAD) return;
    if (window.state == EXTENT_UNKNOWN) {
        bool is_unbounded = !is_reserved(root) && (!program_poisons || !poison_touches(root));
        if (is_unbounded) shadow_put(root, 0);
    } else if (align_down(root, MSAFE_GRANULE) - align_down(window.base, MSAFE_GRANULE) <=
               window.size + window.base % MSAFE_GRANULE) {
        shadow_fill(root, own, window);
    } else if (poison_allow_distant(root, window)) {
        shadow_put(root, entry_around(window, root));
    }
}

static void fill_for_stray(uintptr_t root, Extent origin, uintptr_t address) {
    if (is_declared(root) || is_declared(address)) return;
    Extent window = program_poisons ? poison_window_around(origin, address) : origin;
    if (window.state == EXTENT_LIVE && (window.size == origin.size || poison_allow_distant(root, window)))
        stray_lend(root, origin, entry_around(window, address));
}

/* The access is legal, and should not have to be asked about again. */
static void learn(uintptr_t root, Extent own, uintptr_t address) {
    if (own.state == EXTENT_LIVE && extent_holds(own, address, 0)) {
        fill_for_honest(root, own, address);
        return;
    }
    Extent target = shadow_extent(address);
    bool is_stray =
        target.state == EXTENT_LIVE && !is_near_null(root) &&
        (own.state != EXTENT_UNKNOWN || is_reserved(root) || stray_origin(root).base == target.base);
    if (is_stray) {
        stray_note_use(root, target);
        fill_for_stray(root, target, address);
    } else if (own.state == EXTENT_UNKNOWN) {
        fill_for_honest(root, own, address);
    }
}

/* Whether a note shows the root to be a stray whose origin does not hold the bytes. */
static bool strays_from(Extent origin, uintptr_t address, size_t size) {
    return origin.state == EXTENT_LIVE && !extent_holds(origin, address, size);
}

bool question_write(const MsafeAsk *ask) {
    uintptr_t address = ask->root + ask->offset;
    if (!ask->size) return true;
    Extent own = shadow_extent(ask->root);
    if (owner_of(ask->root, own, address, ask->size).state == EXTENT_DEAD ||
        (holds_live(own, address, ask->size) &&
         strays_from(follow_origin(ask->source, ask->root), address, ask->size)))
        return false;
    learn(ask->root, own, address);
    return true;
}

/* A conservative collector reads every word of its stack, starting from the address of one of its locals. */
static bool may_scan_stack(uintptr_t root, uintptr_t offset, size_t size) {
    return stack_is_scanned() && size % sizeof(void *) == 0 && size <= WIDEST_LOAD && attached_thread &&
           on_stack_of(attached_thread, root) && on_stack_of(attached_thread, root + offset);
}

/* An index into an ordinary function's array is no such start. */
static bool is_stack_scan(uintptr_t root, uintptr_t offset, size_t size) {
    if (!may_scan_stack(root, offset, size)) return false;
    Extent own = shadow_extent(root);
    return !offset || own.base != root || own.size <= sizeof(void *) || is_in_landmark_frame(root);
}

bool question_read(const MsafeAsk *ask) {
    return is_stack_scan(ask->root, ask->offset, ask->size) || question_write(ask);
}

/* No bounds at all send each access to the slow path, which can judge it. */
static Extent bounds_of(const MsafeAsk *ask) {
    uintptr_t root = ask->root;
    const Extent none = {EXTENT_LIVE, root, 0};
    Extent bounds;
    if (follow_origin(ask->source, root).state == EXTENT_LIVE) return none;
    if (program_carves && carve_bounds(root, &bounds)) return bounds;
    bounds = may_be_suspect(root) ? unchecked : stray_origin(root);
    if (bounds.state == EXTENT_LIVE) {
        if (program_poisons && poison_usable_around(bounds, bounds.base).size != bounds.size) return none;
        fill_for_stray(root, bounds, bounds.base);
        return bounds;
    }
    Extent own = shadow_extent(root);
    fill_for_honest(root, own, root);
    if (own.state == EXTENT_DEAD || (own.state == EXTENT_UNKNOWN && is_reserved(root))) return none;
    return program_poisons ? poison_usable_around(own, root) : own;
}

void question_bounds(MsafeAsk *ask) {
    Extent bounds = bounds_of(ask);
    if (bounds.state == EXTENT_UNKNOWN) {
        ask->offset = 0;
    } else if (bounds.size) {
        ask->root -= bounds.base + bounds.size;
        ask->offset = -bounds.size;
    } else { /* one byte that no offset is likely to reach */
        ask->root = HASH_FACTOR;
        ask->offset = -1;
    }
}

/* A pointer that stays in the block of its custom allocator is no stray of that block. */
static bool may_stray(uintptr_t root, uintptr_t value) {
    return !is_near_null(root) && !(program_carves && carve_escape(root, value));
}

/* A stray of a freed block that moves by the distance to another block is that block's stray now. */
static void record_rebased_stray(Extent freed, uintptr_t distance, uintptr_t value) {
    Extent moved = shadow_extent(freed.base + distance);
    if (moved.state == EXTENT_LIVE && moved.base == freed.base + distance)
        stray_record(value, moved, STRAY_IDIOM);
}

static void record_stray(uintptr_t value, Extent origin, bool is_idiom) {
    stray_record(value, origin,
                 is_declared(value) ? STRAY_IN_CARVING
                 : is_idiom         ? STRAY_IDIOM
                                    : STRAY_SUSPECT);
}

/* A pointer that is moved by the distance from its own object to another may be meant for that one. */
static bool may_be_rebased(Extent origin, uintptr_t subtrahend) {
    Extent from = subtrahend ? shadow_extent(subtrahend) : unchecked;
    return subtrahend && (from.state != EXTENT_LIVE || from.base == origin.base);
}

void question_escape(const MsafeAsk *ask) {
    uintptr_t root = ask->root;
    uintptr_t value = root + ask->offset;
    if (!may_stray(root, value)) return;
    Extent own = shadow_extent(root);
    Extent host = host_of(root, own, value, 0);
    Extent origin = stray_origin(root);
    /* A root that may be a stray or an honest pointer gives both objects a claim to the new value. */
    if (host.state == EXTENT_LIVE && host.base != own.base) {
        if (holds_live(own, root, 0)) record_stray(value, own, true);
        if (host.base == origin.base) learn(root, own, value);
        return;
    }
    if (host.state != EXTENT_DEAD && entry_is_tag(*shadow_entry(root & ADDRESS_MASK)) &&
        origin.state != EXTENT_LIVE)
        fill_for_honest(root, own, root);
    if (host.state == EXTENT_LIVE) return;
    if (own.state == EXTENT_LIVE) record_stray(value, own, may_be_rebased(own, ask->source.place));
    if (origin.state == EXTENT_LIVE) record_stray(value, origin, may_be_rebased(origin, ask->source.place));
    if (origin.state == EXTENT_DEAD) record_rebased_stray(origin, ask->offset, value);
    /* The optimizer may compute an address ahead of its local's scope. */
    Extent local = own.state == EXTENT_DEAD && in_pool(root) ? frame_local_around(root) : unchecked;
    if (local.state == EXTENT_LIVE && !extent_holds(local, value, 0)) record_stray(value, local, true);
}

/* Arithmetic on a suspect makes another, which the escape's test does not notice inside the neighbour. */
void question_move(const MsafeAsk *ask) {
    if (moves_until_review < 0) follow_review();
    uintptr_t value = ask->root + ask->offset;
    Extent origin = follow_origin(ask->source, ask->root);
    if (origin.state == EXTENT_LIVE) {
        if (extent_holds(origin, value, 0))
            origin = unchecked;
        else if (ask->offset)
            record_stray(value, origin, false);
    } else if (ask->offset) {
        Extent own = shadow_extent(ask->root);
        bool leaves = host_of(ask->root, own, value, 0).state == EXTENT_DEAD;
        origin = leaves ? stray_origin(value) : unchecked;
    }
    follow_move(ask->destination, value, origin.state == EXTENT_LIVE ? origin.base : 0);
}

/* A wrapper has yet to check its operands. */
void question_copy(const MsafeAsk *ask) {
    uintptr_t source = ask->source.place;
    if (!source)
        slot_forget_notes(ask->destination.place);
    else if (ask->offset >= sizeof(void *) && source <= ADDRESS_MASK &&
             host_of(source, shadow_extent(source), source, ask->offset).state != EXTENT_DEAD)
        follow_copy(ask->destination.place, source, ask->offset, source);
}

void question_entry(const EntryQuestion *question) {
    follow_entry(question->function, question->activation);
}

void question_call(void) {
    follow_drop_results();
}

bool question_object(const ObjectQuestion *question) {
    Extent object = {EXTENT_LIVE, question->base, question->object_size};
    if (!question->size || extent_holds(object, question->base + question->offset, question->size))
        return true;
    return (question->use == MSAFE_READ + MSAFE_MAY_SCAN ||
            (question->use == MSAFE_READ && object.size <= sizeof(void *))) &&
           may_scan_stack(question->base, question->offset, question->size);
}

/* An access that is wrong for the whole object too is left to that object's check. */
bool question_member(const MemberQuestion *question) {
    const ObjectQuestion *member = &question->member;
    uintptr_t root = question->root;
    if (question_object(member) || is_near_null(root)) return true;
    uintptr_t address = member->base + member->offset;
    if (!question->whole_size)
        return owner_of(root, shadow_extent(root), address, member->size).state == EXTENT_DEAD;
    return !holds_live((Extent){EXTENT_LIVE, root, question->whole_size}, address, member->size);
}

bool question_overlap(const OverlapQuestion *question) {
    uintptr_t distance = question->destination - question->source;
    return !distance || (distance >= question->size && -distance >= question->size);
}

size_t operand_room_slow(uintptr_t root, uintptr_t address) {
    slow_path_calls++;
    Extent own = shadow_extent(root);
    if (holds_live(own, address, 1) && strays_from(follow_operand_origin(root), address, 1)) return 0;
    Extent owner = owner_of(root, own, address, 1);
    if (owner.state == EXTENT_DEAD) return 0;
    learn(root, own, address);
    return owner.state == EXTENT_LIVE ? owner.base + owner.size - address : ROOM_UNKNOWN;
}
