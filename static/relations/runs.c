/* static/relations/runs.c: a write that may touch the end of a run gives it a new end, which is bounded by
 * all that is sure in every case. */
#include "static/relations/runs.h"

#include "static/relations/contents.h"

enum { FARTHEST_PRISTINE_ZERO = 256 };

typedef struct {
    Constraints *known;
    Expr from, to; /* of the bytes that are written */
    Expr size;     /* of the object */
} Writing;

static void set_run(Object *object, Run run) {
    KEEP_IF(other, object->runs, other->role != run.role);
    if (object->runs.count < MOST_RUNS) PUSH(object->runs, run);
}

static bool misses(const Writing *writing, const Run *run) {
    return at_most(writing->known, writing->to, run->start) || below(writing->known, run->end, writing->from);
}

static Expr end_after_zeros(const Writing *writing, const Run *run) {
    Constraints *known = writing->known;
    if (at_most(known, run->end, writing->from)) return run->end;
    bool starts_inside = at_most(known, run->start, writing->from);
    if (starts_inside && at_most(known, writing->from, run->end)) return writing->from;
    Expr end = constraints_between(known, run->start, run->end);
    if (starts_inside) constraints_add(known, minus(writing->from, end));
    Wide least = lesser(constraints_least(known, run->end), constraints_least(known, writing->from));
    if (magnitude(least) < UNBOUNDED) constraints_add(known, shifted(end, -least));
    return end;
}

static Expr end_after_nonzeros(const Writing *writing, const Run *run) {
    Constraints *known = writing->known;
    if (at_most(known, writing->to, run->end)) return run->end;
    bool adjoins = at_most(known, writing->from, run->end);
    if (adjoins && at_most(known, run->end, writing->to))
        return constraints_between(known, writing->to, writing->size);
    Expr end = constraints_between(known, run->end, writing->size);
    if (adjoins) constraints_add(known, minus(end, writing->to));
    return end;
}

static Expr end_after_any(const Writing *writing, const Run *run) {
    Constraints *known = writing->known;
    Expr end = constraints_between(known, run->start,
                                   at_most(known, writing->to, run->end) ? run->end : writing->size);
    if (at_most(known, writing->from, run->end)) constraints_add(known, minus(end, writing->from));
    return end;
}

/* Says what is left of the last zero that was known. Fails if it may be gone. */
static bool last_run_after(const Writing *writing, const Run *run, Bytes bytes, Run *rest) {
    Constraints *known = writing->known;
    if (!run || !below(known, run->end, writing->size)) return false;
    *rest = (Run){ROLE_LAST, run->start, run->end};
    if (misses(writing, run)) return true;
    if (at_most(known, writing->to, run->end)) {
        if (bytes != BYTES_NONZERO)
            rest->start = at_most(known, run->start, writing->to) ? writing->to : run->end;
        return true;
    }
    if (!at_most(known, run->end, writing->from)) rest->start = run->end;
    return bytes == BYTES_ZERO;
}

static void update_last_run(const Writing *writing, const Object *before, Object *object, Bytes bytes) {
    const Run *last = object_run(before, ROLE_LAST);
    const Run *first = object_run(object, 0);
    Expr final = shifted(writing->to, -1);
    Run rest;
    bool survives = last_run_after(writing, last ? last : object_run(before, 0), bytes, &rest);
    bool is_later = survives && (last ? !below(writing->known, rest.end, final)
                                      : at_most(writing->known, final, rest.end));
    if (bytes == BYTES_ZERO && !is_later) rest = (Run){ROLE_LAST, final, final};
    KEEP_IF(run, object->runs, run->role != ROLE_LAST);
    first = first ? object_run(object, 0) : NULL;
    if ((!survives && bytes != BYTES_ZERO) || (first && expr_equal(first->end, rest.end))) return;
    FOR_EACH (run, object->runs)
        if (at_most(writing->known, run->start, rest.end))
            constraints_add(writing->known, minus(rest.end, run->end));
    set_run(object, rest);
}

void runs_note_write(Course *course, Spot spot, Expr count, Bytes bytes) {
    const Object *before = world_object(&course->world, spot.id);
    if (!before->runs.count && bytes != BYTES_ZERO) return;
    Object *object = world_edit(&course->world, spot.id);
    Writing writing = {known_in(course), spot.offset, plus(spot.offset, count), object->size};
    if (object->summary || bytes == BYTES_NO_TEXT) {
        KEEP_IF(run, object->runs, (object->summary && bytes == BYTES_ZERO) || misses(&writing, run));
        return;
    }
    FOR_EACH (run, object->runs) {
        if (run->role == ROLE_LAST || misses(&writing, run)) continue;
        if (bytes == BYTES_ZERO)
            run->end = end_after_zeros(&writing, run);
        else
            run->end =
                bytes == BYTES_NONZERO ? end_after_nonzeros(&writing, run) : end_after_any(&writing, run);
    }
    update_last_run(&writing, before, object, bytes);
}

/* Prefers one that is terminated. */
static const Run *run_holding(Course *course, const Object *object, Expr offset) {
    const Run *found = NULL;
    FOR_EACH (run, object->runs) {
        if (!at_most(known_in(course), run->start, offset) || !course_hopes(course, offset, run->end))
            continue;
        if (run->role != 0) course_guess(course, minus(offset, run->start));
        if (course_hopes(course, shifted(run->end, 1), object->size)) return run;
        if (!found) found = run;
    }
    return found;
}

/* Sets `exact` if the bytes on the way are known not to be zero. Null if none is found. */
static Expr next_pristine_zero(Course *course, const Object *object, Expr offset, bool *exact) {
    Wide from = object->pristine.count ? constraints_most(known_in(course), offset) : UNBOUNDED;
    *exact = !offset->count;
    for (Wide at = from; magnitude(from) < UNBOUNDED && at < from + FARTHEST_PRISTINE_ZERO; at++) {
        Datum byte;
        if (!survey_pristine(&course->analysis->survey, object, at, 1, &byte))
            *exact = false;
        else if (is_literal(byte.number, 0))
            return below(known_in(course), literal(at), object->size) ? literal(at) : NULL;
    }
    return NULL;
}

/* Places at or after the offset that hold a zero, or are the object's end. */
static Exprs later_zeros(Course *course, const Object *object, Expr offset) {
    Exprs zeros = {0};
    FOR_EACH (run, object->runs)
        if (course_hopes(course, offset, run->end)) PUSH(zeros, run->end);
    FOR_EACH (cell, object->cells)
        if (cell->size == 1 && is_literal(cell->value.number, 0) &&
            at_most(known_in(course), offset, cell->offset))
            PUSH(zeros, cell->offset);
    return zeros;
}

static void bound_end(Course *course, const Object *object, Expr offset, Expr end) {
    bool exact = false;
    Expr pristine = next_pristine_zero(course, object, offset, &exact);
    Exprs zeros = later_zeros(course, object, offset);
    if (pristine) PUSH(zeros, pristine);
    FOR_EACH (zero, zeros) constraints_add(known_in(course), minus(*zero, end));
    if (pristine && exact) constraints_equate(known_in(course), end, pristine);
}

/* The offset is from zero to the object's size. */
static Run run_at(Course *course, const Object *object, Expr offset) {
    const Run *holding = run_holding(course, object, offset);
    if (holding && below(known_in(course), holding->end, object->size)) return *holding;
    Run run =
        holding ? *holding : (Run){offset->count ? ROLE_RECENT : (int64_t)offset->constant, offset, NULL};
    if (!holding) run.end = constraints_between(known_in(course), offset, object->size);
    bound_end(course, object, offset, run.end);
    if (!holding && has_state(object)) set_run(world_edit(&course->world, object->id), run);
    return run;
}

static bool is_inside(Course *course, const Object *object, Expr offset) {
    return object && !object->summary && object->storage != STORAGE_LIBC &&
           constraints_imply(known_in(course), offset) && at_most(known_in(course), offset, object->size);
}

void runs_anchor(Course *course, Spot spot) {
    const Object *object = world_object(&course->world, spot.id);
    if (is_inside(course, object, spot.offset) && !run_holding(course, object, spot.offset))
        run_at(course, object, spot.offset);
}

Expr runs_gap(Course *course, Spot spot) {
    const Object *object = world_object(&course->world, spot.id);
    if (!object || !object->runs.count || !is_inside(course, object, spot.offset)) return NULL;
    const Run *holding = run_holding(course, object, spot.offset);
    if (holding) return minus(holding->end, spot.offset);
    if (later_zeros(course, object, spot.offset).count)
        return minus(run_at(course, object, spot.offset).end, spot.offset);
    const Run *first = object_run(object, 0);
    return first ? minus(first->end, spot.offset) : NULL;
}

Measure runs_measure(Course *course, Spot spot) {
    Constraints *known = known_in(course);
    const Object *object = world_object(&course->world, spot.id);
    if (is_inside(course, object, spot.offset)) {
        Run run = run_at(course, object, spot.offset);
        return (Measure){minus(run.end, spot.offset), minus(object->size, shifted(run.end, 1))};
    }
    if (object && object->summary && constraints_imply(known, spot.offset))
        FOR_EACH (run, object->runs)
            if (at_most(known, spot.offset, run->start))
                return (Measure){constraints_between(known, literal(0), minus(run->end, spot.offset)),
                                 literal(0)};
    return (Measure){constraints_any(known, 0, INT64_MAX - 1), NULL};
}
