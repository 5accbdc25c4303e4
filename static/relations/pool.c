/* static/relations/pool.c: an object that gains a second reference from the pool becomes shared. */
#include "static/relations/pool.h"

bool object_pools(const Object *holder, Target id) {
    effort_scan(1 + holder->cells.count);
    FOR_EACH (cell, holder->cells)
        if (cell->pooled && targets_have(cell->value.targets, id)) return true;
    FOR_EACH (series, holder->series)
        if (targets_have(series->targets, id)) return true;
    return false;
}

bool pool_refers_to(const World *world, Target id) {
    FOR_EACH (object, world->objects)
        if (object_pools(*object, id)) return true;
    return world_object(world, id)->traits & IS_POOLED_OUTSIDE;
}

void pool_enter(World *world, Targets targets) {
    if (!targets) return;
    FOR_EACH (id, *targets)
        if (*id >= FIRST_DYNAMIC && pool_refers_to(world, *id))
            world_mark(world, targets_only(*id), IS_SHARED);
}

void pool_take_cell(World *world, Target holder, size_t cell) {
    Cell before = world_object(world, holder)->cells.items[cell];
    if (before.pooled || !before.value.targets) return;
    pool_enter(world, before.value.targets);
    world_edit(world, holder)->cells.items[cell].pooled = true;
}

void pool_leave(World *world, Target id) {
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
