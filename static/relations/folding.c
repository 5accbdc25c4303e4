/* static/relations/folding.c: a summary has bounds where a single object has numbers. The bounds are ordinary
 * sums, so "each row has 4m bytes" is kept, and nothing is ever said of two members together. */
#include "static/relations/folding.h"

#include "static/relations/contents.h"
#include "static/relations/pool.h"

enum { MOST_SINGLES_OF_A_SITE = 6 };

static bool is_field(const Series *series) {
    return !series->from->count && series->stride == series->size &&
           is_literal(series->to, series->from->constant + series->size);
}

Target materialize_member(World *world, Target summary) {
    const Object *all = world_object(world, summary);
    Constraints *known = &world->known;
    Object *member = world_create(world, *all);
    member->summary = false;
    member->traits &= ~IS_POOLED_OUTSIDE;
    member->size = constraints_between(known, all->size, all->largest);
    member->largest = NULL;
    constraints_add(known, member->size);
    FOR_EACH (run, member->runs) {
        run->end = constraints_between(known, run->start, run->end);
        constraints_add(known, minus(member->size, shifted(run->end, 1)));
    }
    KEEP_IF(series, member->series, !is_field(series));
    FOR_EACH (series, all->series) {
        if (!is_field(series)) continue;
        Datum value = {.targets = series->targets,
                       .number = constraints_between(known, series->low, series->high)};
        PUSH(member->cells, (Cell){series->from, value, series->size, .pooled = series->targets != NULL});
    }
    return member->id;
}

/* Pointers come first, since there may not be room for all. */
static Object as_summary(const World *world, const Object *single) {
    Object summary = *object_copied(single);
    summary.summary = true;
    summary.ends_in_null = false;
    summary.largest = single->size;
    summary.cells.count = 0;
    KEEP_IF(run, summary.runs, run->role >= 0 && below(&world->known, run->end, single->size));
    for (int pointers = 1; pointers >= 0; pointers--)
        FOR_EACH (cell, single->cells) {
            if (cell->offset->count || cell->echo || (cell->value.targets != NULL) != pointers ||
                summary.series.count == MOST_SERIES)
                continue;
            Series field = {(int64_t)cell->offset->constant,
                            cell->size,
                            cell->size,
                            cell->offset,
                            shifted(cell->offset, cell->size),
                            cell->value.targets,
                            cell->value.number,
                            cell->value.number};
            if (!object_series_like(&summary, &field)) PUSH(summary.series, field);
        }
    return summary;
}

static bool merge_series(World *world, Series *series, const Object *other) {
    Series zeros;
    const Series *match = object_series_like(other, series);
    if (!match && object_zero_series(world, other, series, &zeros)) match = &zeros;
    if (!match || !expr_equal(series->from, match->from) || !expr_equal(series->to, match->to)) return false;
    if (series->targets) series->targets = targets_union(series->targets, match->targets);
    series->low = constraints_beyond(&world->known, series->low, match->low, -1);
    series->high = constraints_beyond(&world->known, series->high, match->high, 1);
    return true;
}

static void absorb(World *world, Target into, const Object *other) {
    const Object *before = world_object(world, into);
    Object *summary = world_edit(world, into);
    summary->traits |= other->traits;
    summary->size = constraints_beyond(&world->known, summary->size, other->size, -1);
    summary->largest = constraints_beyond(&world->known, summary->largest, other->largest, 1);
    KEEP_IF(run, summary->runs, object_run(other, run->role));
    FOR_EACH (run, summary->runs)
        run->end = constraints_beyond(&world->known, run->end, object_run(other, run->role)->end, 1);
    KEEP_IF(series, summary->series, merge_series(world, series, other));
    FOR_EACH (each, other->series) {
        Series series = *each;
        if (summary->series.count < MOST_SERIES && !object_series_like(before, each) &&
            merge_series(world, &series, before))
            PUSH(summary->series, series);
    }
    summary->pristine = pristine_in_both(summary, other);
    world_replace(world, other->id, into);
}

/* The cells of the object, and those that point to it, join the pool; an echo is there already. */
static void pool_references(World *world, Target id) {
    Objects objects = world->objects;
    FOR_EACH (each, objects) {
        Target holder = (*each)->id;
        for (size_t i = (*each)->cells.count; i-- > 0;) {
            const Cell *cell = &(*each)->cells.items[i];
            if (holder != id && !targets_have(cell->value.targets, id)) continue;
            if (cell->echo) {
                Object *edited = world_edit(world, holder);
                KEEP_IF(other, edited->cells, other != &edited->cells.items[i]);
            } else {
                pool_take_cell(world, holder, i);
            }
        }
    }
}

static void fold(World *world, Target id) {
    if (!world_object(world, id)->summary) {
        pool_references(world, id);
        Object summary = as_summary(world, world_object(world, id));
        world_put(world, effort_copy(&summary, sizeof summary));
    }
    const Object *object = world_object(world, id);
    FOR_EACH (other, world->objects)
        if ((*other)->summary && (*other)->id != id && (*other)->site == object->site &&
            (*other)->storage == object->storage) {
            absorb(world, (*other)->id, object);
            return;
        }
}

static void hold(const World *world, Targets targets, TargetList *held) {
    if (!targets) return;
    FOR_EACH (id, *targets)
        if (*id >= FIRST_DYNAMIC && !world_object(world, *id)->summary && !targets_have(held, *id))
            PUSH(*held, *id);
}

static bool are_of_one_kind(const Object *first, const Object *second) {
    return first->site == second->site ||
           (first->storage == second->storage && expr_equal(first->size, second->size));
}

static void hold_parts(const World *world, const Object *holder, TargetList *held) {
    FOR_EACH (cell, holder->cells) {
        if (cell->pooled || !cell->value.targets) continue;
        FOR_EACH (id, *cell->value.targets)
            if (*id >= FIRST_DYNAMIC &&
                (holder->storage != STORAGE_HEAP || !are_of_one_kind(holder, world_object(world, *id))))
                hold(world, targets_only(*id), held);
    }
}

static bool site_is_full(const World *world, const TargetList *held, size_t position) {
    size_t earlier = 0;
    for (size_t i = 0; i < position; i++)
        earlier +=
            world_object(world, held->items[i])->site == world_object(world, held->items[position])->site;
    return earlier >= MOST_SINGLES_OF_A_SITE;
}

/* Such as a line that an array of words points into. */
static bool is_one_of_a_kind(const World *world, const Object *object) {
    if (object->storage != STORAGE_LOCAL && !(object->traits & IS_SHARED)) return false;
    FOR_EACH (other, world->objects)
        if (*other != object && (*other)->site == object->site) return false;
    return true;
}

/* An object that a register leads to may have to go as well, and is shared from then on. */
static TargetList objects_to_keep_single(World *world) {
    TargetList held = {0};
    TargetList kept = {0};
    for (const Binding *binding = world->registers; binding; binding = binding->next)
        hold(world, binding->datum.targets, &held);
    FOR_EACH (input, world->inputs) hold(world, input->targets, &held);
    FOR_EACH (object, world->objects)
        if ((*object)->id < FIRST_DYNAMIC) hold_parts(world, *object, &held);
    FOR_EACH (object, world->objects)
        if (is_one_of_a_kind(world, *object)) hold(world, targets_only((*object)->id), &held);
    for (size_t i = 0; i < held.count; i++) {
        if (site_is_full(world, &held, i)) {
            world_mark(world, targets_only(held.items[i]), IS_SHARED);
        } else {
            PUSH(kept, held.items[i]);
            hold_parts(world, world_object(world, held.items[i]), &held);
        }
    }
    return kept;
}

bool summarize_distant_objects(World *world, TargetList objects) {
    TargetList kept = objects_to_keep_single(world);
    bool changed = false;
    for (size_t i = objects.count; i-- > 0;) {
        if (objects.items[i] < FIRST_DYNAMIC || targets_have(&kept, objects.items[i])) continue;
        fold(world, objects.items[i]);
        changed = true;
    }
    world_simplify(world);
    return changed;
}
