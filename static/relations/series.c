/* static/relations/series.c: a store to an element adds to what the whole series may hold. */
#include "static/relations/series.h"

#include "static/relations/contents.h"
#include "static/relations/folding.h"
#include "static/relations/pool.h"

static bool is_element(const Series *series, Expr offset, unsigned size) {
    return size == series->size && expr_divisor(offset, series->stride) == series->stride &&
           (offset->constant - series->origin) % series->stride == 0;
}

bool series_covers(Course *course, const Series *series, Expr offset, unsigned size) {
    return is_element(series, offset, size) && course_hopes(course, series->from, offset) &&
           course_hopes(course, shifted(offset, 1), series->to);
}

bool series_misses(Course *course, const Series *series, Expr offset, Expr count) {
    Constraints *known = known_in(course);
    Wide period = expr_divisor(offset, series->stride);
    Wide phase = offset->constant - series->origin;
    phase -= wide_floor(phase, period) * period;
    if (!count->count && phase >= series->size && phase + count->constant <= period) return true;
    Wide overhang =
        is_element(series, series->to, series->size) ? series->size - series->stride : series->size - 1;
    return at_most(known, plus(offset, count), series->from) ||
           at_most(known, shifted(series->to, overhang), offset);
}

/* The pool has one reference to it, so an element that is known to be that one is this one. */
static void identify_element(Course *course, Spot spot, const Series *series, Target id) {
    const Object *array = world_object(&course->world, spot.id);
    FOR_EACH (cell, array->cells)
        if (targets_are_only(cell->value.targets, id) &&
            series_covers(course, series, cell->offset, cell->size))
            constraints_equate(known_in(course), cell->offset, spot.offset);
}

Datum series_load(Course *course, Spot spot, size_t index) {
    Series series = world_object(&course->world, spot.id)->series.items[index];
    Datum value = {.targets = series.targets,
                   .number = constraints_between(known_in(course), series.low, series.high)};
    if (!value.targets) return value;
    value = course_pick(course, value);
    Target id = value.targets->items[0];
    if (id < FIRST_DYNAMIC || world_object(&course->world, id)->traits & IS_SHARED) return value;
    if (world_object(&course->world, id)->summary) {
        value.targets = targets_only(materialize_member(&course->world, id));
        world_edit(&course->world, spot.id)->series.items[index].targets =
            targets_union(series.targets, value.targets);
    } else {
        identify_element(course, spot, &series, id);
    }
    return value;
}

/* The offsets of pointers are worth a case each, to keep them bounded by the length of their string. */
static void admit(Course *course, Series *series, Datum value) {
    Constraints *known = known_in(course);
    if (at_most(known, series->to, series->from)) {
        series->targets = value.targets;
        series->low = series->high = value.number;
        return;
    }
    if (!value.targets) {
        series->low = constraints_beyond(known, series->low, value.number, -1);
        series->high = constraints_beyond(known, series->high, value.number, 1);
        return;
    }
    series->targets = targets_union(series->targets, value.targets);
    if (targets_are_only(value.targets, TARGET_NULL)) return;
    series->low = course_lesser(course, series->low, value.number);
    series->high = course_at_most(course, series->high, value.number) ? value.number : series->high;
}

/* Returns false if the series is spoilt. */
static bool update(Course *course, Series *series, bool single, Expr offset, unsigned size, Datum value) {
    Constraints *known = known_in(course);
    if (!is_element(series, offset, size) || !series->targets != !value.targets)
        return series_misses(course, series, offset, literal(size));
    Expr next = shifted(offset, series->stride);
    bool appends = single && course_hopes(course, series->from, offset) &&
                   course_hopes(course, offset, series->to) && course_at_most(course, series->to, offset);
    bool prepends = single && !appends && same_number(known, next, series->from);
    if (!appends && !prepends && series_misses(course, series, offset, literal(size))) return true;
    admit(course, series, value);
    if (appends) series->to = next;
    if (prepends) series->from = offset;
    return true;
}

/* A store to an unknown place among zeros makes a series of them all. Any other begins one. */
static Series begun(Course *course, const Object *array, Expr offset, unsigned size, Datum value,
                    int64_t stride) {
    int64_t phase = (int64_t)(offset->constant - wide_floor(offset->constant, stride) * stride);
    Series series = {offset->count ? phase : (int64_t)offset->constant,
                     stride,
                     size,
                     offset,
                     shifted(offset, stride),
                     value.targets,
                     value.number,
                     value.number};
    if (!offset->count || array->initial) return series;
    Span span = constraints_span(known_in(course), offset);
    FOR_EACH (zeros, array->pristine) {
        if (zeros->low > span.low || zeros->high < span.high) continue;
        series.origin = (int64_t)(phase - wide_floor(phase - zeros->low, stride) * stride);
        series.from = literal(series.origin);
        series.to = zeros->high == UNBOUNDED ? array->size : literal(zeros->high - size + 2);
        series.targets = value.targets ? targets_only(TARGET_NULL) : NULL;
        series.low = series.high = literal(0);
        admit(course, &series, value);
        break;
    }
    return series;
}

static bool is_covered(Course *course, const Object *array, Expr offset, unsigned size) {
    FOR_EACH (series, array->series)
        if (series_covers(course, series, offset, size)) return true;
    return false;
}

bool series_store(Course *course, Spot spot, unsigned size, Datum value, int64_t stride) {
    const Object *before = world_object(&course->world, spot.id);
    bool wanted = stride && !before->summary &&
                  (value.targets || (size > 1 && course->analysis->survey.indexes_by_elements)) &&
                  expr_divisor(spot.offset, stride) == stride;
    bool may_enter = wanted;
    FOR_EACH (series, before->series) may_enter |= is_element(series, spot.offset, size);
    if (may_enter) pool_enter(&course->world, value.targets);
    if (!wanted && !before->series.count) return false;

    Object *array = world_edit(&course->world, spot.id);
    KEEP_IF(series, array->series, update(course, series, !array->summary, spot.offset, size, value));
    if (is_covered(course, array, spot.offset, size)) return true;
    if (!wanted || array->series.count == MOST_SERIES) return false;
    Series series = begun(course, before, spot.offset, size, value, stride);
    FOR_EACH (other, array->series)
        if (series_are_alike(other, &series) || !series_misses(course, other, spot.offset, literal(size)))
            return false;
    PUSH(array->series, series);
    return true;
}

void series_withdraw(Course *course, Target block) {
    if (world_object(&course->world, block)->traits & IS_SHARED) return;
    Objects objects = course->world.objects;
    FOR_EACH (array, objects)
        FOR_EACH (cell, (*array)->cells)
            for (size_t i = 0; targets_are_only(cell->value.targets, block) && i < (*array)->series.count;
                 i++) {
                Series series = (*array)->series.items[i];
                if (!series_covers(course, &series, cell->offset, cell->size)) continue;
                if (same_number(known_in(course), cell->offset, series.from))
                    series.from = shifted(cell->offset, series.stride);
                else if (same_number(known_in(course), shifted(cell->offset, series.stride), series.to))
                    series.to = cell->offset;
                else
                    continue;
                series.targets = targets_without(series.targets, block);
                world_edit(&course->world, (*array)->id)->series.items[i] = series;
            }
}
