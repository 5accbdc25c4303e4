/* static/relations/partition.c: widening is put off for a round, and whenever an equality has just broken. */
#include "static/relations/partition.h"

#include "static/relations/merge.h"
#include "static/relations/shape.h"

enum {
    FEW_WORLDS = 2,
    MOST_WORLDS = 12,
    MOST_INVARIANTS = 24,
    FIRST_WIDENING = 2,
    LAST_GUESSING = 24,
    LAST_ROUND = 48,
    DEEPEST_FLAG = 8,
};

/* Whether a phi only ever has constants. */
static bool is_flag(Value value, ValueList *seen) {
    if (LLVMIsAConstantInt(value) || width_of(value) == 1) return true;
    FOR_EACH (other, *seen)
        if (*other == value) return true;
    LLVMOpcode opcode = opcode_of(value);
    if ((opcode != LLVMPHI && opcode != LLVMZExt && opcode != LLVMSelect) || seen->count == seen->capacity)
        return false;
    seen->items[seen->count++] = value;
    for (unsigned i = 0; i < operand_count(value); i++)
        if (!is_flag(operand(value, i), seen)) return false;
    return true;
}

static uint64_t key_of(const World *world, Point point) {
    uint64_t key = shape_key(world);
    for (const Binding *binding = world->registers; binding; binding = binding->next) {
        Expr number = binding->datum.number;
        Value seen[DEEPEST_FLAG];
        bool counts = !binding->datum.targets && !number->count &&
                      ((point == POINT_PLAIN && magnitude(number->constant) <= 1) ||
                       is_flag(binding->value, &(ValueList){seen, 0, DEEPEST_FLAG}));
        key = shape_hash(key, counts ? (uint64_t)number->constant : UINT32_MAX);
    }
    return key;
}

static World joined(Analysis *analysis, World first, World second) {
    return merge_pair(&analysis->survey, first, second, &(Hull){.mode = HULL_JOIN});
}

typedef struct {
    World world;
    uint64_t shape, key;
} Class;

typedef LIST(Class) Classes;

static Class *class_for(Classes classes, uint64_t shape, uint64_t key, size_t room) {
    FOR_EACH (class, classes)
        if (class->key == key) return class;
    if (classes.count < room) return NULL;
    FOR_EACH (class, classes)
        if (class->shape == shape) return class;
    return &classes.items[classes.count - 1];
}

Worlds partition_reduce(Analysis *analysis, Worlds worlds, Point point) {
    size_t room = analysis->coarse ? 1 : MOST_WORLDS;
    if (point == POINT_PLAIN && worlds.count <= (analysis->coarse ? 1 : FEW_WORLDS)) return worlds;
    Classes classes = {0};
    FOR_EACH (each, worlds) {
        World world = *each;
        shape_tidy(&world, point == POINT_CYCLE);
        if (world.known.impossible || analysis_is_late(analysis)) continue;
        Class own = {world, shape_key(&world), key_of(&world, point)};
        Class *class = class_for(classes, own.shape, own.key, room);
        if (class)
            class->world = joined(analysis, class->world, world);
        else
            PUSH(classes, own);
    }
    Worlds reduced = {0};
    FOR_EACH (class, classes) PUSH(reduced, class->world);
    return reduced;
}

bool invariant_cover(Analysis *analysis, Invariant *invariant, World world) {
    Hull hull = {.mode =
                     invariant->rounds < (analysis->coarse ? 1 : FIRST_WIDENING) ? HULL_JOIN : HULL_WIDEN};
    if (invariant->rounds > LAST_GUESSING)
        hull.mode = HULL_FORCE;
    else
        hull.guesses = (Exprs){analysis->guesses.items + invariant->first_guess,
                               invariant->end_guess - invariant->first_guess, 0};
    invariant->world = merge_pair(&analysis->survey, invariant->world, world, &hull);
    invariant->pending |= hull.grew;
    return invariant->rounds <= LAST_ROUND;
}

bool partition_cover(Analysis *analysis, Invariants *invariants, World world) {
    uint64_t key = key_of(&world, POINT_CYCLE);
    size_t room = analysis->coarse ? 1 : MOST_INVARIANTS;
    FOR_EACH (invariant, *invariants)
        if (invariant->key == key || (size_t)(invariant - invariants->items) == room - 1)
            return invariant_cover(analysis, invariant, world);
    PUSH(*invariants, (Invariant){.world = world, .key = key, .pending = true});
    return true;
}
