/* static/relations/reach.c: an offset that lies in its object as a sum lies there modulo 2 to the 64 too, so
 * a proof need not show that nothing wrapped. */
#include "static/relations/reach.h"

#define PHRASE(...) arena_print(effort_arena(64), __VA_ARGS__)

/* Beyond this a bound says only how wide some type is. */
#define LARGEST_TELLING ((Wide)1 << 16)

bool reach_doubt(Course *course, int operand, const char *reason) {
    return course_doubt(course, CLAIM_ACCESS, operand, reason) ||
           course_doubt(course, CLAIM_CALL, operand, reason);
}

static const char *overrun(Course *course, Expr end, Expr size, const char *what) {
    Wide excess = constraints_most(known_in(course), minus(end, size));
    const char *whole = size->count ? what : PHRASE("%lld-byte %s", (long long)size->constant, what);
    if (magnitude(excess) >= LARGEST_TELLING)
        return PHRASE("nothing was found to keep it within its %s", whole);
    return PHRASE("it may end %lld byte%s past its %s", (long long)excess, excess == 1 ? "" : "s", whole);
}

static const char *underrun(Course *course, Expr offset, const char *what) {
    Wide least = constraints_least(known_in(course), offset);
    if (magnitude(least) >= LARGEST_TELLING)
        return PHRASE("nothing was found to keep it from starting before its %s", what);
    return PHRASE("it may start %lld byte%s before its %s", (long long)-least, least == -1 ? "" : "s", what);
}

/* Returns why the bytes may not lie within `limit`, or null. If so, `*offset` becomes the signed value. */
static const char *out_of_bounds(Course *course, Expr *offset, Expr size, Expr limit, const char *what) {
    for (int attempt = 0;; attempt++) {
        bool starts_inside = course_hopes(course, literal(0), *offset);
        bool ends_inside = !limit || course_hopes(course, plus(*offset, size), limit);
        if (starts_inside && ends_inside && (limit || at_most(known_in(course), *offset, literal(INT64_MAX))))
            return NULL;
        if (attempt)
            return starts_inside && limit ? overrun(course, plus(*offset, size), limit, what)
                                          : underrun(course, *offset, what);
        *offset = course_wrapped(course, *offset, 64, VIEW_SIGNED);
    }
}

static void assume_within(Course *course, Expr offset, Expr size, Expr limit) {
    constraints_assume(known_in(course), offset);
    if (limit) constraints_assume(known_in(course), minus(limit, plus(offset, size)));
}

static void judge_member(Course *course, const MemberBounds *member, Datum pointer, Expr size,
                         unsigned flags) {
    Datum base = course_datum(course, member->base);
    Target target = pointer.targets->items[0];
    if (target < TARGET_UNKNOWN) return;
    if (!targets_have(base.targets, target)) {
        course_doubt(course, CLAIM_MEMBER, member->operand, "its distance from the member is not known");
        return;
    }
    Expr offset = minus(pointer.number, base.number);
    Expr limit = member->limit == UINT64_MAX ? NULL : literal(member->limit);
    const char *reason = out_of_bounds(course, &offset, size, limit, "member");
    if (!reason || !course_at_most(course, literal(1), size)) return;
    course_doubt(course, CLAIM_MEMBER, member->operand, reason);
    if (!(flags & USE_AT_MOST)) assume_within(course, offset, size, limit);
}

void reach_member(Course *course, int operand, Datum pointer, Expr size, unsigned flags) {
    if (!is_call(course->at)) return;
    ClaimSpan claims = claims_at(course->analysis->inquiry->claims, course->at);
    FOR_EACH (claim, claims)
        if (claim->kind == CLAIM_MEMBER && claim->member.operand == operand)
            judge_member(course, &claim->member, pointer, size, flags);
}

static const char *why_no_object(Target target) {
    switch (target) {
    case TARGET_FREED: return "its block may have been freed";
    case TARGET_ENDED: return "its variable may be out of scope";
    case TARGET_UNKNOWN: return "it is not known what the pointer points to";
    default: return "the pointer may be null";
    }
}

/* An exempt access may really go wrong, and a write then spoils anything. */
static Spot after_doubt(Course *course, bool claimed, unsigned flags) {
    if (!claimed && flags & USE_WRITE) world_disturb(&course->world, DISTURBED_EVERYTHING);
    return (Spot){TARGET_UNKNOWN, literal(0)};
}

static Spot reach_object(Course *course, int operand, const Object *object, Expr offset, Expr size,
                         unsigned flags) {
    static const char *const names[] = {
        [STORAGE_CONSTANT] = "constant", [STORAGE_CODE] = "function",     [STORAGE_LIBC] = "object",
        [STORAGE_GLOBAL] = "variable",   [STORAGE_LOCAL] = "variable",    [STORAGE_HEAP] = "block",
        [STORAGE_STREAM] = "stream",     [STORAGE_ARGUMENT] = "argument", [STORAGE_LENT] = "string"};
    bool read_only = object->storage == STORAGE_CONSTANT || object->storage == STORAGE_LENT;
    if (flags & USE_WRITE && read_only)
        return after_doubt(course, reach_doubt(course, operand, "its object may be read-only"), flags);
    if (object->traits & IS_MAYBE_FREED) {
        if (!reach_doubt(course, operand,
                         why_no_object(object->storage == STORAGE_LOCAL ? TARGET_ENDED : TARGET_FREED)))
            return after_doubt(course, false, flags);
        if (!object->summary && !(flags & USE_AT_MOST))
            world_edit(&course->world, object->id)->traits &= ~IS_MAYBE_FREED;
    }
    const char *reason = out_of_bounds(course, &offset, size, object->size, names[object->storage]);
    if (!reason) return (Spot){object->id, offset};
    if (!reach_doubt(course, operand, reason)) return after_doubt(course, false, flags);
    if (!(flags & USE_AT_MOST))
        assume_within(course, offset, size, object->summary ? object->largest : object->size);
    return (Spot){object->id, offset};
}

static bool is_plainly_legal(Course *course, const Object *object, Expr offset, Expr size) {
    return object && !(object->traits & IS_MAYBE_FREED) && constraints_imply(known_in(course), offset) &&
           at_most(known_in(course), plus(offset, size), object->size);
}

Spot reach_bytes(Course *course, int operand, Datum pointer, Expr size, unsigned flags) {
    Target target = pointer.targets->items[0];
    const Object *object = world_object(&course->world, target);
    bool surely_some = at_most(known_in(course), literal(1), size);
    if (!surely_some && !is_plainly_legal(course, object, pointer.number, size) &&
        !course_at_most(course, literal(1), size))
        return (Spot){TARGET_NULL, literal(0)};
    reach_member(course, operand, pointer, size, flags);
    if (object) return reach_object(course, operand, object, pointer.number, size, flags);
    bool claimed = reach_doubt(course, operand, why_no_object(target));
    if (target != TARGET_UNKNOWN && claimed && !(flags & USE_AT_MOST)) course_abandon(course);
    return after_doubt(course, claimed, flags);
}

Spot reach_operand(Course *course, int position, Expr size, unsigned flags) {
    return reach_bytes(course, position, course_pointer(course, operand(course->at, position)), size, flags);
}

static bool may_be_unknown(const Course *course, Target id) {
    const Object *object = world_object(&course->world, id);
    return !object || !has_state(object) || object->traits & (IS_ESCAPED | IS_EXTERNAL);
}

void reach_apart(Course *course, Spot first, Expr first_size, Spot second, Expr second_size) {
    Constraints *known = known_in(course);
    if (first.id == TARGET_NULL || second.id == TARGET_NULL) return;
    if (first.id == TARGET_UNKNOWN || second.id == TARGET_UNKNOWN) {
        if (!may_be_unknown(course, first.id) || !may_be_unknown(course, second.id)) return;
    } else if (first.id != second.id || at_most(known, plus(first.offset, first_size), second.offset) ||
               at_most(known, plus(second.offset, second_size), first.offset)) {
        return;
    }
    course_doubt(course, CLAIM_CALL, NO_OPERAND, "its source and its destination may overlap");
}
