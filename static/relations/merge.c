/* static/relations/merge.c: pairs the objects by their sites, and then every number with its counterpart. Any
 * pairing is sound; what has no counterpart is looked up in the other side's pristine bytes, or dropped. */
#include "static/relations/merge.h"

#include "static/relations/contents.h"
#include "static/relations/pool.h"

#include <string.h>

typedef struct {
    const Survey *survey;
    World sides[SIDES];
    Pairings pairings;
    Exprs guesses;
    bool grew;
} Merger;

static void pair(Merger *merger, Expr *joined, Expr left, Expr right) {
    *joined = left ? left : right;
    if (*joined) PUSH(merger->pairings, (Pairing){{left, right}, joined});
}

static Targets united(Merger *merger, Targets left, Targets right) {
    Targets both = targets_union(left, right);
    merger->grew |= both != left;
    return both;
}

/* Null may as well have the offset of the other side. */
static void pair_data(Merger *merger, Datum *joined, Datum left, Datum right) {
    *joined = (Datum){0};
    if (left.targets || right.targets) {
        merger->grew |= !left.targets;
        left = as_pointer(left);
        right = as_pointer(right);
        if (targets_are_only(left.targets, TARGET_NULL) && !right.number->count) left.number = right.number;
        if (targets_are_only(right.targets, TARGET_NULL) && !left.number->count) right.number = left.number;
        joined->targets = united(merger, left.targets, right.targets);
    }
    pair(merger, &joined->number, left.number, right.number);
    if (left.gap && right.gap) pair(merger, &joined->gap, left.gap, right.gap);
    merger->grew |= left.gap && !right.gap;
}

static const Cell *cell_like(const Object *object, const Cell *pattern) {
    effort_scan(object->cells.count);
    FOR_EACH (cell, object->cells)
        if (cell->size == pattern->size && expr_equal(cell->offset, pattern->offset)) return cell;
    return NULL;
}

static bool find_cell(const Merger *merger, const Object *object, const Cell *pattern, Cell *found) {
    const Cell *cell = cell_like(object, pattern);
    *found = cell ? *cell : *pattern;
    return cell ||
           (!pattern->offset->count &&
            survey_pristine(merger->survey, object, pattern->offset->constant, pattern->size, &found->value));
}

static void pair_cells(Merger *merger, Object *joined, const Object *const objects[SIDES]) {
    joined->cells.items =
        effort_allocate((objects[LEFT]->cells.count + objects[RIGHT]->cells.count) * sizeof(Cell));
    for (int side = LEFT; side < SIDES; side++)
        FOR_EACH (cell, objects[side]->cells) {
            if (joined->cells.count == MOST_CELLS || (side == RIGHT && cell_like(objects[LEFT], cell)))
                continue;
            Cell cells[SIDES] = {*cell, *cell};
            bool found = find_cell(merger, objects[SIDES - 1 - side], cell, &cells[SIDES - 1 - side]);
            merger->grew |= found == (side == RIGHT);
            if (!found) continue;
            Cell *result = &joined->cells.items[joined->cells.count++];
            *result = cells[LEFT];
            result->pooled |= cells[RIGHT].pooled;
            pair(merger, &result->offset, cells[LEFT].offset, cells[RIGHT].offset);
            pair_data(merger, &result->value, cells[LEFT].value, cells[RIGHT].value);
        }
}

/* A series that is missing is one of zeros if that is true of as much, and is otherwise empty. */
static bool find_series(const Merger *merger, int side, const Object *object, const Series *pattern,
                        Series *found) {
    const Series *series = object_series_like(object, pattern);
    bool zeros_fit = object->summary || !pattern->targets || targets_have(pattern->targets, TARGET_NULL);
    if (series) *found = *series;
    if (series || (zeros_fit && object_zero_series(&merger->sides[side], object, pattern, found)))
        return true;
    *found = *pattern;
    found->from = found->to = literal(pattern->from->count ? pattern->origin : pattern->from->constant);
    Wide least = constraints_least(&merger->sides[SIDES - 1 - side].known, pattern->low);
    found->low = found->high = magnitude(least) < UNBOUNDED ? literal(least) : NULL;
    found->targets = pattern->targets ? targets_none() : NULL;
    return !object->summary;
}

static void pair_series(Merger *merger, Object *joined, const Object *const objects[SIDES]) {
    joined->series.items =
        effort_allocate((objects[LEFT]->series.count + objects[RIGHT]->series.count) * sizeof(Series));
    for (int side = LEFT; side < SIDES; side++)
        FOR_EACH (series, objects[side]->series) {
            if (joined->series.count == MOST_SERIES ||
                (side == RIGHT && object_series_like(objects[LEFT], series)))
                continue;
            Series both[SIDES] = {*series, *series};
            int other = SIDES - 1 - side;
            bool found = find_series(merger, other, objects[other], series, &both[other]);
            merger->grew |= found == (side == RIGHT);
            if (!found) continue;
            Series *result = &joined->series.items[joined->series.count++];
            *result = both[LEFT];
            if (result->targets) result->targets = united(merger, both[LEFT].targets, both[RIGHT].targets);
            pair(merger, &result->from, both[LEFT].from, both[RIGHT].from);
            pair(merger, &result->to, both[LEFT].to, both[RIGHT].to);
            pair(merger, &result->low, both[LEFT].low, both[RIGHT].low);
            pair(merger, &result->high, both[LEFT].high, both[RIGHT].high);
        }
}

static bool find_run(const Merger *merger, int side, const Object *object, int64_t role, Run *found) {
    const Run *run = object_run(object, role);
    if (!run && role == ROLE_LAST) run = object_run(object, 0);
    *found = run ? *run : (Run){role, literal(role), literal(role)};
    return run || (role >= 0 && is_pristine_zero(object, (Span){role, role}) &&
                   below(&merger->sides[side].known, found->end, object->size));
}

static void pair_runs(Merger *merger, Object *joined, const Object *const objects[SIDES]) {
    joined->runs.items =
        effort_allocate((objects[LEFT]->runs.count + objects[RIGHT]->runs.count) * sizeof(Run));
    for (int side = LEFT; side < SIDES; side++)
        FOR_EACH (run, objects[side]->runs) {
            if (joined->runs.count == MOST_RUNS || (side == RIGHT && object_run(objects[LEFT], run->role)))
                continue;
            Run runs[SIDES] = {*run, *run};
            int other = SIDES - 1 - side;
            bool found = find_run(merger, other, objects[other], run->role, &runs[other]);
            merger->grew |= found == (side == RIGHT);
            if (!found) continue;
            Run *result = &joined->runs.items[joined->runs.count++];
            result->role = run->role;
            pair(merger, &result->end, runs[LEFT].end, runs[RIGHT].end);
            pair(merger, &result->start, runs[LEFT].start, runs[RIGHT].start);
        }
}

static const Object *paired_object(Merger *merger, const Object *left, const Object *right) {
    Parts parts;
    object_parts(left, &parts);
    if (left == right && !parts.number_count) return left;
    const Object *const objects[SIDES] = {left, right};
    Object *joined = MAKE(Object, .id = left->id, .storage = left->storage, .site = left->site,
                          .summary = left->summary, .ends_in_null = left->ends_in_null && right->ends_in_null,
                          .traits = left->traits | right->traits, .initial = left->initial,
                          .pristine = pristine_in_both(left, right));
    merger->grew |= joined->traits != left->traits || joined->ends_in_null != left->ends_in_null ||
                    joined->pristine.count != left->pristine.count ||
                    (left->pristine.count && memcmp(joined->pristine.items, left->pristine.items,
                                                    left->pristine.count * sizeof(Span)) != 0);
    if (left->size->count) PUSH(merger->guesses, minus(literal(INT64_MAX), left->size));
    pair(merger, &joined->size, left->size, right->size);
    pair(merger, &joined->largest, left->largest, right->largest);
    pair_runs(merger, joined, objects);
    pair_cells(merger, joined, objects);
    pair_series(merger, joined, objects);
    return joined;
}

static const Object *lone_object(Merger *merger, int side, const Object *object) {
    Object *joined = object_copied(object);
    Parts parts;
    object_parts(joined, &parts);
    for (size_t i = 0; i < parts.number_count; i++)
        pair(merger, parts.numbers[i], side == LEFT ? *parts.numbers[i] : NULL,
             side == RIGHT ? *parts.numbers[i] : NULL);
    merger->grew |= side == RIGHT;
    return joined;
}

/* Gives the right side's objects the ids of their counterparts, or ids that the left side does not use. */
static void align_objects(Merger *merger) {
    Target unused = world_unused_id(&merger->sides[LEFT]);
    TargetList taken = {0};
    Redirections numbers = {0};
    FOR_EACH (right, merger->sides[RIGHT].objects) {
        if ((*right)->id < FIRST_DYNAMIC) continue;
        Target id = 0;
        FOR_EACH (left, merger->sides[LEFT].objects)
            if (!id && (*left)->site == (*right)->site && (*left)->summary == (*right)->summary &&
                (*left)->storage == (*right)->storage && !targets_have(&taken, (*left)->id))
                id = (*left)->id;
        PUSH(taken, id ? id : unused++);
        PUSH(numbers, (Redirection){(*right)->id, targets_only(taken.items[taken.count - 1])});
    }
    world_renumber(&merger->sides[RIGHT], numbers);
}

static const Object *object_if_any(const World *world, Target id) {
    effort_scan(world->objects.count / 2);
    FOR_EACH (object, world->objects)
        if ((*object)->id == id) return *object;
    return NULL;
}

static void align_pools(Merger *merger, int side) {
    Objects objects = merger->sides[side].objects;
    FOR_EACH (object, objects)
        FOR_EACH (cell, (*object)->cells) {
            if (cell->pooled || !cell->value.targets) continue;
            const Object *other = object_if_any(&merger->sides[SIDES - 1 - side], (*object)->id);
            const Cell *counterpart = other ? cell_like(other, cell) : NULL;
            if (!counterpart || !counterpart->pooled) continue;
            pool_take_cell(&merger->sides[side], (*object)->id, (size_t)(cell - (*object)->cells.items));
            merger->grew |= side == LEFT;
        }
}

static void pair_objects(Merger *merger, World *joined) {
    joined->objects = (Objects){0};
    FOR_EACH (left, merger->sides[LEFT].objects) {
        const Object *right = object_if_any(&merger->sides[RIGHT], (*left)->id);
        PUSH(joined->objects, right ? paired_object(merger, *left, right) : lone_object(merger, LEFT, *left));
    }
    FOR_EACH (right, merger->sides[RIGHT].objects)
        if (!object_if_any(&merger->sides[LEFT], (*right)->id))
            world_put(joined, lone_object(merger, RIGHT, *right));
}

static void pair_registers(Merger *merger, World *joined) {
    OWN(joined->inputs);
    for (size_t i = 0; i < joined->inputs.count; i++)
        pair_data(merger, &joined->inputs.items[i], merger->sides[LEFT].inputs.items[i],
                  merger->sides[RIGHT].inputs.items[i]);
    const Binding *right = merger->sides[RIGHT].registers;
    for (const Binding **link = &joined->registers; *link; right = right->next) {
        if (right->value != (*link)->value) __builtin_trap();
        Binding *copy = effort_copy(*link, sizeof **link);
        pair_data(merger, &copy->datum, (*link)->datum, right->datum);
        *link = copy;
        link = &copy->next;
    }
}

World merge_pair(const Survey *survey, World left, World right, Hull *hull) {
    Merger merger = {.survey = survey, .sides = {left, right}};
    align_objects(&merger);
    align_pools(&merger, LEFT);
    align_pools(&merger, RIGHT);
    World joined = merger.sides[LEFT];
    joined.exposed |= right.exposed;
    joined.concurrent |= right.concurrent;
    if (right.disturbance > left.disturbance) joined.disturbance = right.disturbance;
    pair_registers(&merger, &joined);
    pair_objects(&merger, &joined);
    hull->grew = merger.grew || joined.exposed != left.exposed || joined.concurrent != left.concurrent ||
                 joined.disturbance != left.disturbance;
    if (hull->grew && hull->mode == HULL_COVER) return left;
    if (merger.guesses.count && hull->guesses.count) {
        FOR_EACH (guess, hull->guesses) PUSH(merger.guesses, *guess);
        hull->guesses = merger.guesses;
    }
    joined.known = hull_compute(hull, &left.known, &right.known, merger.pairings);
    return hull->grew ? joined : left;
}
