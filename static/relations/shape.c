/* static/relations/shape.c: objects are numbered in the order in which a search from the inputs, the
 * registers and the variables finds them. */
#include "static/relations/shape.h"

#include "static/relations/folding.h"
#include "static/relations/pool.h"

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
        if (!object->summary && object->traits & IS_SHARED && !pool_refers_to(world, *id))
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
