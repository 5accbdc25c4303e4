/* static/relations/shape.c: reachability, numbering and the pool's accounts. */
#include "static/relations/shape.h"

#include "static/relations/folding.h"
#include "static/relations/survey.h"

static void reach(const World *world, Targets targets, TargetList *found) {
    if (!targets) return;
    FOR_EACH (id, *targets) {
        const Object *object = world_object(world, *id);
        if (object && has_state(object) && !targets_have(found, *id)) PUSH(*found, *id);
    }
}

TargetList shape_reachable(const World *world, Targets variables) {
    TargetList found = {0};
    FOR_EACH (input, world->inputs) reach(world, input->targets, &found);
    for (const Binding *binding = world->registers; binding; binding = binding->next)
        reach(world, binding->datum.targets, &found);
    reach(world, variables, &found);
    for (size_t i = 0; i < found.count; i++) {
        Parts parts;
        object_parts(world_object(world, found.items[i]), &parts);
        for (size_t j = 0; j < parts.target_count; j++) reach(world, *parts.targets[j], &found);
    }
    return found;
}

Redirections shape_numbering(const World *world, TargetList objects) {
    Redirections numbers = {0};
    for (int summary = 0; summary <= 1; summary++)
        FOR_EACH (id, objects) {
            if (*id < FIRST_DYNAMIC || world_object(world, *id)->summary != summary) continue;
            Targets number = targets_only(FIRST_DYNAMIC + numbers.count);
            PUSH(numbers, (Redirection){*id, number});
        }
    return numbers;
}

bool object_pools(const Object *holder, Target id) {
    effort_scan(1 + holder->cells.count);
    FOR_EACH (cell, holder->cells)
        if (cell->pooled && targets_have(cell->value.targets, id)) return true;
    FOR_EACH (series, holder->series)
        if (targets_have(series->targets, id)) return true;
    return false;
}

static bool is_in_pool(const World *world, Target id) {
    FOR_EACH (object, world->objects)
        if (object_pools(*object, id)) return true;
    return world_object(world, id)->traits & IS_POOLED_OUTSIDE;
}

void shape_enter_pool(World *world, Targets targets) {
    if (!targets) return;
    FOR_EACH (id, *targets)
        if (*id >= FIRST_DYNAMIC && is_in_pool(world, *id)) world_mark(world, targets_only(*id), IS_SHARED);
}

void shape_pool_cell(World *world, Target holder, size_t cell) {
    Cell before = world_object(world, holder)->cells.items[cell];
    if (before.pooled || !before.value.targets) return;
    shape_enter_pool(world, before.value.targets);
    world_edit(world, holder)->cells.items[cell].pooled = true;
}

void shape_leave_pool(World *world, Target id) {
    Objects objects = world->objects;
    FOR_EACH (each, objects) {
        const Object *object = *each;
        for (size_t i = 0; i < object->cells.count; i++)
            if (object->cells.items[i].pooled && targets_have(object->cells.items[i].value.targets, id))
                world_edit(world, object->id)->cells.items[i].value.targets =
                    targets_without(object->cells.items[i].value.targets, id);
        for (size_t i = 0; i < object->series.count; i++)
            if (targets_have(object->series.items[i].targets, id))
                world_edit(world, object->id)->series.items[i].targets =
                    targets_without(object->series.items[i].targets, id);
    }
}

static TargetList collect_garbage(World *world) {
    TargetList variables = {0};
    FOR_EACH (object, world->objects)
        if ((*object)->id < FIRST_DYNAMIC) PUSH(variables, (*object)->id);
    TargetList reachable = shape_reachable(world, &variables);
    if (reachable.count < world->objects.count) {
        OWN(world->objects);
        KEEP_IF(object, world->objects, targets_have(&reachable, (*object)->id));
    }
    return reachable;
}

void shape_tidy(World *world, bool fold) {
    if (world_unused_id(world) == FIRST_DYNAMIC) return;
    TargetList reachable = collect_garbage(world);
    FOR_EACH (id, reachable) {
        const Object *object = world_object(world, *id);
        if (!object->summary && object->traits & IS_SHARED && !is_in_pool(world, *id))
            world_edit(world, *id)->traits &= ~IS_SHARED;
    }
    if (fold && summarize_distant_objects(world, reachable)) reachable = collect_garbage(world);
    world_renumber(world, shape_numbering(world, reachable));
}

/* The many constants of a table would make as many shapes, to no purpose. */
static uint64_t hash_targets(const World *world, uint64_t hash, Targets targets) {
    if (!targets) return hash;
    FOR_EACH (id, *targets) {
        const Object *object = world_object(world, *id);
        if (object && !has_state(object) && targets->count > 1) continue;
        hash = shape_hash(hash, object && object->summary ? object->site : *id);
    }
    return shape_hash(hash, 1);
}

uint64_t shape_key(const World *world) {
    uint64_t hash = 0;
    for (const Binding *binding = world->registers; binding; binding = binding->next)
        hash = hash_targets(world, hash, binding->datum.targets);
    FOR_EACH (input, world->inputs) hash = hash_targets(world, hash, input->targets);
    FOR_EACH (object, world->objects) {
        if ((*object)->summary) continue;
        hash = shape_hash(shape_hash(hash, (*object)->id), (*object)->site + (*object)->storage);
        FOR_EACH (cell, (*object)->cells) {
            Targets targets = cell->value.targets;
            if (!targets || targets->count != 1 || targets->items[0] < FIRST_DYNAMIC || cell->pooled ||
                cell->echo)
                continue;
            hash += hash_targets(world, (uint64_t)cell->offset->constant, targets);
        }
    }
    effort_spend(1);
    return hash;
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
