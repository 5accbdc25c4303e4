/* static/paths/execute.c: the interpreter. Its loop does what it can on known values, and hands the rest to
 * the functions above it, which may fork. */
#include "static/paths/execute.h"

#include "static/paths/compute.h"
#include "static/paths/facts.h"
#include "static/paths/frames.h"
#include "static/paths/heap.h"
#include "static/paths/judge.h"

#include <inttypes.h>

/* ---- Values ---- */

static Datum input(const Path *path, Slot slot) {
    return *frame_slot(path->frame, slot);
}

/* A long chain, such as a checksum of input, is cut off. */
static Datum tamed(Path *path, Datum datum) {
    if (!datum.node || node_of(datum)->depth < MAX_NODE_DEPTH / 2) return datum;
    region_expose(path, offset_of(datum));
    Datum guess = any_value(path, datum.width);
    guess.region = datum.region;
    return guess;
}

static Datum selected(Path *path, Datum condition, Datum a, Datum b) {
    condition = path_settled(path, condition);
    if (a.region != b.region) return decide(path, condition) ? a : b;
    return datum_choice(condition, a, b);
}

static Datum picked(Path *path, const Order *order) {
    Datum lane = input(path, order->a);
    for (uint64_t i = 1; i < order->number; i++)
        lane = datum_choice(equals_bits(input(path, order->b), i), input(path, order->a + i), lane);
    return lane;
}

static Datum indexed(Path *path, Datum pointer, Datum index, uint64_t scale) {
    Datum moved = datum_advance(pointer, times(index, scale));
    if (!moved.region || region_at(path, moved.region)->life != LIFE_OVER) return moved;
    Datum adopted = datum_with_region(datum_without_region(moved));
    return adopted.region ? adopted : moved;
}

static Datum loaded(Path *path, const Order *order, Datum pointer) {
    pointer = judge_access(path, (Touch){order->site, order->variant, false}, pointer, word(order->number));
    return resized(region_load(path, pointer, order->number), order->width);
}

static Datum allocated(Path *path, const Order *order, Datum count) {
    Datum size = path_settled(path, times(resized(datum_without_region(count), 64), order->number));
    if (decide(path, at_most(word(ADDRESS_LIMIT), size)))
        path_abandon(path, "the size of a local array may be negative");
    return frame_add_local(path, size, (uint64_t)1 << order->variant, order->site->at);
}

static Datum computed(Path *path, const Order *order) {
    if (order->action == DO_GUESS) return any_value(path, order->width);
    Datum a = input(path, order->a);
    Datum b = input(path, order->b);
    switch (order->action) {
    case DO_APPLY: return compute_operation(path, order->variant, a, b);
    case DO_OVERFLOWS: return datum_overflows(order->variant, order->number, a, b);
    case DO_RESIZE: return datum_resize(a, order->width, order->variant);
    case DO_COMPARE: return heap_compare(path, order->variant, a, b);
    case DO_SELECT: return selected(path, a, b, input(path, order->c));
    case DO_FUNNEL: return compute_funnel(order->variant, a, b, input(path, order->c));
    case DO_PICK: return picked(path, order);
    case DO_TO_POINTER: return datum_with_region(datum_without_region(resized(a, 64)));
    case DO_INDEX: return indexed(path, a, b, order->number);
    case DO_LOAD: return loaded(path, order, a);
    case DO_ALLOCATE: return allocated(path, order, a);
    default: return region_thread_local(path, a);
    }
}

/* ---- Control ---- */

static inline const Order *follow(Frame *frame, const Edge *edge) {
    Datum values[edge->move_count + 1];
    for (uint32_t i = 0; i < edge->move_count; i++) values[i] = *frame_slot(frame, edge->moves[i].from);
    for (uint32_t i = 0; i < edge->move_count; i++) frame->slots[edge->moves[i].to] = values[i];
    return frame->subroutine->orders + edge->target;
}

/* The rounds that guesses decide lead to no error, and are followed only for the sake of a proof. */
static const Edge *branch(Path *path, const Order *order) {
    enum { MAX_GUESSED_ROUNDS = 64 };
    uint64_t *rounds = order->result == NO_SLOT ? NULL : &path->frame->slots[order->result].bits;

    unsigned taken = !decide(path, input(path, order->a));
    if (path->decisions_here) {
        path_note(path, order->site->at, taken ? "the condition is false" : "the condition is true");
        if (rounds && taken == order->variant) path_bound(path, ++*rounds);
        if (rounds && *rounds > MAX_GUESSED_ROUNDS &&
            rests_on(input(path, order->a)) & (RESTS_ON_GUESS | RESTS_ON_LAYOUT))
            path_abandon(path, "how long a loop goes on depends on more than input");
    }
    return (const Edge *)order->detail + taken;
}

static const Edge *switch_on(Path *path, const Order *order) {
    const Edge *edges = order->detail;
    Datum value = input(path, order->a);
    size_t index = 0;
    while (index < order->number && !(is_known(value) ? value.bits == edges[index].label
                                                      : decide(path, equals_bits(value, edges[index].label))))
        index++;
    charge(index / 8);
    if (index == order->number && !order->variant)
        path_abandon(path, "a computed goto may have no label to go to");
    if (path->decisions_here && order->variant)
        path_note(path, order->site->at,
                  index == order->number
                      ? "no case matches"
                      : POOL_PRINT("the case is %" PRId64, as_signed(edges[index].label, value.width)));
    return edges + index;
}

static void change_scope(Path *path, const Order *order) {
    RegionId local = input(path, order->a).region;
    if (local) region_set_life(path, local, order->variant, order->site->at);
}

static void store(Path *path, const Order *order) {
    Touch touch = {order->site, order->variant, true};
    Datum pointer = judge_access(path, touch, input(path, order->a), word(order->number));
    region_store(path, pointer, resized(input(path, order->b), 8 * order->number));
}

/* Does the frame's next order, whatever its operands are, and moves on. */
static void execute_slowly(Path *path) {
    Frame *frame = path->frame;
    const Order *order = frame->next;
    path_begin_instruction(path);
    charge(2);
    if (!order->site->reached) order->site->reached = true, path->search->last_news = search_pool.ticks;
    switch (order->action) {
    case DO_BRANCH: frame->next = follow(frame, branch(path, order)); return;
    case DO_SWITCH: frame->next = follow(frame, switch_on(path, order)); return;
    case DO_CALL: frame_call(path, order); return;
    case DO_RETURN: frame_return(path, order); return;
    case DO_DRIVE:
        if (((Driver *)order->detail)(path, frame->slots)) frame->next++;
        return;
    case DO_STOP:
        if (order->detail) path_leave_gap(path, order->detail);
        path_end(path);
    case DO_STORE: store(path, order); break;
    case DO_SCOPE: change_scope(path, order); break;
    case DO_PROBE:
        judge_access(path, (Touch){order->site, order->variant, order->number}, input(path, order->a),
                     datum_without_region(input(path, order->b)));
        break;
    case DO_MEMBER:
        judge_member(path, order->site->claims.items, input(path, order->a), input(path, order->b),
                     input(path, order->c));
        break;
    case DO_HOST:
    case DO_MATH:
    case DO_CLASSIFY:
        compute_on_host(path, order, frame_slot(frame, order->a), frame_slot(frame, order->b),
                        &frame->slots[order->result]);
        break;
    default: frame->slots[order->result] = tamed(path, computed(path, order));
    }
    frame->next++;
}

/* ---- Known values ---- */

static inline bool apply_quickly(const Order *order, Datum a, Datum b, Datum *result) {
    if (!is_known(a) || !is_known(b) || order->variant > OP_XOR) return false;
    if (order->variant >= OP_UDIV && order->variant <= OP_SREM && (!b.bits || b.bits == all_ones(b.width)))
        return false;
    if (order->variant >= OP_SHL && order->variant <= OP_ASHR && b.bits >= a.width) return false;
    *result = number(a.width, bits_apply(order->variant, a.width, a.bits, b.bits));
    return true;
}

static inline bool compare_quickly(const Order *order, Datum a, Datum b, Datum *result) {
    if (a.node || b.node) return false;
    if (a.region || b.region) {
        if ((a.bits | b.bits) >= ADDRESS_LIMIT) return false;
        if (a.region != b.region && !is_exactly(b, 0)) return false;
        a.bits += a.region != b.region;
    }
    *result = truth(bits_compare(order->variant, a.width, a.bits, b.bits));
    return true;
}

static inline const Region *open_region(Path *path, const Order *order, Datum pointer) {
    if (!pointer.region || pointer.node || !order->site->reached || order->width % 8) return NULL;
    const Region *region = region_at(path, pointer.region);
    return region_is_open(region, pointer.bits, order->number) ? region : NULL;
}

static inline bool access_quickly(Path *path, const Order *order, Datum pointer, Datum *value) {
    const Region *region = open_region(path, order, pointer);
    if (!region || (order->action == DO_STORE && (region->read_only || region->owner != path->stamp)))
        return false;
    charge(2);
    if (order->action == DO_STORE)
        content_store(path, (Content *)&region->content, word(pointer.bits), *value);
    else
        *value = content_load(path, &region->content, word(pointer.bits), order->number);
    return true;
}

static inline bool member_fits(const Order *order, Datum pointer, Datum size, Datum base) {
    return order->site->reached && pointer.region == base.region && pointer.node == base.node &&
           is_known(size) && size.bits <= order->number &&
           pointer.bits - base.bits <= order->number - size.bits && (int64_t)(pointer.bits - base.bits) >= 0;
}

/* Returns the first order that it cannot do, or the target of a jump once it is time to poll. */
static const Order *execute_quickly(Path *path, Frame *frame, bool *stuck) {
    for (const Order *order = frame->next;; order++, charge(1)) {
        Datum *result = &frame->slots[order->result];
        Datum a = order->action == DO_GUESS || order->action > DO_BRANCH ? (Datum){0}
                                                                         : *frame_slot(frame, order->a);
        switch (order->action) {
        case DO_MOVE: *result = a; continue;
        case DO_DISPLACE: a.bits += order->number, *result = a; continue;
        case DO_INDEX:
            if (!is_known(*frame_slot(frame, order->b))) break;
            a.bits += frame_slot(frame, order->b)->bits * order->number, *result = a;
            continue;
        case DO_APPLY:
            if (apply_quickly(order, a, *frame_slot(frame, order->b), result)) continue;
            break;
        case DO_COMPARE:
            if (compare_quickly(order, a, *frame_slot(frame, order->b), result)) continue;
            break;
        case DO_RESIZE:
            if (!is_known(a)) break;
            *result = number(order->width,
                             order->variant == VIEW_SIGNED ? (uint64_t)as_signed(a.bits, a.width) : a.bits);
            continue;
        case DO_LOAD:
            if (access_quickly(path, order, a, result)) continue;
            break;
        case DO_STORE:
            if (access_quickly(path, order, a, (Datum *)frame_slot(frame, order->b))) continue;
            break;
        case DO_MEMBER:
            if (member_fits(order, a, *frame_slot(frame, order->b), *frame_slot(frame, order->c))) continue;
            break;
        case DO_JUMP:
        case DO_BRANCH:
            if (order->action == DO_BRANCH && a.node) break;
            order = follow(frame, (const Edge *)order->detail + (order->action == DO_BRANCH && !a.bits));
            if (search_pool.ticks >= path->search->next_poll) return order;
            order--;
            continue;
        default: break;
        }
        *stuck = true;
        return order;
    }
}

void path_execute(Path *path) {
    while (search_pool.ticks < path->search->turn_ends) {
        bool stuck = path->repeating;
        if (!stuck) path->frame->next = execute_quickly(path, path->frame, &stuck);
        if (stuck) execute_slowly(path);
        path_poll(path);
    }
}
