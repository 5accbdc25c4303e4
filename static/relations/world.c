/* static/relations/world.c: whatever a World points to is immutable once another World may share it. */
#include "static/relations/world.h"

#include <assert.h>

const Binding *world_binding(const World *world, Value value, unsigned part) {
    const Binding *binding = world->registers;
    size_t passed = 1;
    for (; binding && (binding->value != value || binding->part != part); passed++) binding = binding->next;
    effort_scan(passed);
    return binding;
}

void world_bind(World *world, Value value, unsigned part, Datum datum) {
    world->registers = MAKE(Binding, value, part, datum, world->registers);
}

static size_t position_of(const World *world, Target id) {
    size_t low = 0;
    for (size_t high = world->objects.count; low < high;) {
        size_t middle = (low + high) / 2;
        if (world->objects.items[middle]->id < id)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

const Object *world_object(const World *world, Target id) {
    if (id < FIRST_STATIC) return NULL;
    if (id < FIRST_DYNAMIC && !has_state(world->statics->items[id - FIRST_STATIC]))
        return world->statics->items[id - FIRST_STATIC];
    size_t position = position_of(world, id);
    if (position == world->objects.count || world->objects.items[position]->id != id) __builtin_trap();
    return world->objects.items[position];
}

Object *object_copied(const Object *object) {
    Object *copy = effort_copy(object, sizeof *object);
    OWN(copy->cells);
    OWN(copy->series);
    OWN(copy->runs);
    return copy;
}

void world_put(World *world, const Object *object) {
    size_t position = position_of(world, object->id);
    OWN(world->objects);
    if (position == world->objects.count || world->objects.items[position]->id != object->id) {
        PUSH(world->objects, object);
        for (size_t i = world->objects.count - 1; i > position; i--)
            world->objects.items[i] = world->objects.items[i - 1];
    }
    world->objects.items[position] = object;
}

Object *world_edit(World *world, Target id) {
    Object *copy = object_copied(world_object(world, id));
    world_put(world, copy);
    return copy;
}

Target world_unused_id(const World *world) {
    Target last = world->objects.count ? world->objects.items[world->objects.count - 1]->id : 0;
    return last < FIRST_DYNAMIC ? FIRST_DYNAMIC : last + 1;
}

Object *world_create(World *world, Object object) {
    Object *created = object_copied(&object);
    created->id = world_unused_id(world);
    world_put(world, created);
    return created;
}

void world_mark(World *world, Targets targets, ObjectTrait trait) {
    if (!targets) return;
    FOR_EACH (target, *targets) {
        const Object *object = world_object(world, *target);
        if (object && has_state(object) && !(object->traits & trait))
            world_edit(world, *target)->traits |= trait;
    }
}

void world_replace(World *world, Target id, Target successor) {
    OWN(world->objects);
    KEEP_IF(object, world->objects, (*object)->id != id);
    world_rewrite(world, &(Rewriting){.targets = {&(Redirection){id, targets_only(successor)}, 1, 1}});
}

void world_end_site(World *world, Site site) {
    Objects objects = world->objects;
    effort_scan(objects.count);
    FOR_EACH (object, objects)
        if ((*object)->site == site && (*object)->storage == STORAGE_LOCAL)
            world_replace(world, (*object)->id, TARGET_ENDED);
}

void object_forget_contents(Object *object) {
    object->cells.count = object->series.count = object->runs.count = object->pristine.count = 0;
    object->ends_in_null = false;
    object->traits |= IS_WRITTEN;
}

static bool is_reached(const Object *object, Disturbance disturbance) {
    if (disturbance == DISTURBED_EVERYTHING) return true;
    return object->traits & (disturbance == DISTURBED_EXTERNALS ? IS_EXTERNAL : IS_EXTERNAL | IS_ESCAPED);
}

void world_disturb(World *world, Disturbance disturbance) {
    if (disturbance == DISTURBED_NOTHING) return;
    if (disturbance > world->disturbance) world->disturbance = disturbance;
    OWN(world->objects);
    FOR_EACH (each, world->objects) {
        const Object *object = *each;
        bool freeable = object->storage == STORAGE_HEAP || object->storage == STORAGE_STREAM ||
                        object->storage == STORAGE_LENT;
        unsigned traits = IS_WRITTEN | (freeable && disturbance >= DISTURBED_HEAP ? IS_MAYBE_FREED : 0);
        bool blank = !object->cells.count && !object->series.count && !object->runs.count &&
                     !object->pristine.count && !object->ends_in_null;
        if (!is_reached(object, disturbance) || (blank && (object->traits & traits) == traits)) continue;
        Object *copy = effort_copy(object, sizeof *object);
        object_forget_contents(copy);
        copy->traits |= traits;
        *each = copy;
    }
}

static void add_number(Parts *parts, const Expr *number) {
    if (*number && (*number)->count) parts->numbers[parts->number_count++] = (Expr *)number;
}

void object_parts(const Object *object, Parts *parts) {
    assert(object->cells.count <= MOST_CELLS && object->series.count <= MOST_SERIES &&
           object->runs.count <= MOST_RUNS);
    effort_scan(4 * (1 + object->cells.count + object->series.count + object->runs.count));
    parts->number_count = parts->target_count = 0;
    add_number(parts, &object->size);
    add_number(parts, &object->largest);
    FOR_EACH (cell, object->cells) {
        add_number(parts, &cell->offset);
        add_number(parts, &cell->value.number);
        if (cell->value.targets) parts->targets[parts->target_count++] = &cell->value.targets;
    }
    FOR_EACH (series, object->series) {
        add_number(parts, &series->from);
        add_number(parts, &series->to);
        add_number(parts, &series->low);
        add_number(parts, &series->high);
        if (series->targets) parts->targets[parts->target_count++] = &series->targets;
    }
    FOR_EACH (run, object->runs) {
        add_number(parts, &run->start);
        add_number(parts, &run->end);
    }
}

static const Object *rewritten_object(const Object *object, Rewriting *rewriting) {
    Parts parts;
    object_parts(object, &parts);
    bool changes = false;
    for (size_t i = 0; i < parts.number_count && !changes; i++)
        changes = expr_substituted(*parts.numbers[i], &rewriting->symbols) != *parts.numbers[i];
    for (size_t i = 0; i < parts.target_count && !changes; i++)
        changes = targets_redirected(*parts.targets[i], &rewriting->targets) != *parts.targets[i];
    if (!changes) return object;
    object = object_copied(object);
    object_parts(object, &parts);
    for (size_t i = 0; i < parts.number_count; i++)
        *parts.numbers[i] = expr_substituted(*parts.numbers[i], &rewriting->symbols);
    for (size_t i = 0; i < parts.target_count; i++)
        *parts.targets[i] = targets_redirected(*parts.targets[i], &rewriting->targets);
    return object;
}

static Datum rewritten_datum(Datum datum, Rewriting *rewriting) {
    if (datum.targets) datum.targets = targets_redirected(datum.targets, &rewriting->targets);
    if (datum.gap) datum.gap = expr_substituted(datum.gap, &rewriting->symbols);
    datum.number = expr_substituted(datum.number, &rewriting->symbols);
    return datum;
}

void world_rewrite(World *world, Rewriting *rewriting) {
    for (const Binding **link = &world->registers; *link;) {
        Binding *copy = effort_copy(*link, sizeof **link);
        copy->datum = rewritten_datum(copy->datum, rewriting);
        *link = copy;
        link = &copy->next;
    }
    OWN(world->inputs);
    FOR_EACH (input, world->inputs) *input = rewritten_datum(*input, rewriting);
    OWN(world->objects);
    FOR_EACH (object, world->objects) *object = rewritten_object(*object, rewriting);
}

void world_renumber(World *world, Redirections numbers) {
    KEEP_IF(number, numbers, number->to->items[0] != number->from);
    if (!numbers.count) return;
    world_rewrite(world, &(Rewriting){.targets = numbers});
    const Object **objects = world->objects.items;
    for (size_t i = 0; i < world->objects.count; i++) {
        const Object *object = objects[i];
        FOR_EACH (number, numbers) {
            if (number->from != objects[i]->id) continue;
            Object *copy = effort_copy(object, sizeof *object);
            copy->id = number->to->items[0];
            object = copy;
        }
        size_t position = i;
        for (; position > 0 && objects[position - 1]->id > object->id; position--)
            objects[position] = objects[position - 1];
        objects[position] = object;
    }
}

void world_simplify(World *world) {
    Replacement solved;
    while (constraints_solve(&world->known, &solved))
        world_rewrite(world, &(Rewriting){.symbols = {{&solved, 1, 1}, OTHERS_STAY}});
}
