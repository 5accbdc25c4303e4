/* static/relations/contents.c: only reads, and makes no choice of a course. */
#include "static/relations/contents.h"

bool is_pristine(const Object *object, Span span) {
    FOR_EACH (stretch, object->pristine)
        if (stretch->low <= span.low && span.high <= stretch->high) return true;
    return false;
}

bool is_pristine_zero(const Object *object, Span span) {
    return !object->initial && is_pristine(object, span);
}

const Series *object_series_like(const Object *object, const Series *pattern) {
    FOR_EACH (series, object->series)
        if (series_are_alike(series, pattern)) return series;
    return NULL;
}

const Run *object_run(const Object *object, int64_t role) {
    FOR_EACH (run, object->runs)
        if (run->role == role) return run;
    return NULL;
}

bool object_zero_series(const World *world, const Object *object, const Series *pattern, Series *zeros) {
    Wide from = pattern->from->count ? pattern->origin : pattern->from->constant;
    if (!is_pristine_zero(object, (Span){from, from})) return false;
    *zeros = *pattern;
    zeros->from = literal(from);
    zeros->low = zeros->high = literal(0);
    zeros->targets = pattern->targets ? targets_only(TARGET_NULL) : NULL;
    if (!pattern->to->count)
        return is_pristine_zero(
            object, (Span){from, pattern->to->constant - 1 + pattern->size - 1 -
                                     (pattern->to->constant - 1 - pattern->origin) % pattern->stride});
    zeros->to = object->size;
    return is_pristine_zero(object, (Span){from, constraints_most(&world->known, object->size)});
}

Spans pristine_in_both(const Object *first, const Object *second) {
    Spans common = {0};
    if (first->initial != second->initial) return common;
    FOR_EACH (one, first->pristine)
        FOR_EACH (other, second->pristine) {
            Span both = {greater(one->low, other->low), lesser(one->high, other->high)};
            if (both.low <= both.high) PUSH(common, both);
        }
    return common;
}
