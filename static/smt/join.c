/* static/smt/join.c: merges facts, pointers and memories. */
#include "static/smt/join.h"

#include "static/smt/machine.h"

/* Null unless each symbol is null or points into the one object. */
static const Object *common_object(const Symbol *symbols, size_t count) {
    const Object *object = NULL;
    for (size_t i = 0; i < count; i++) {
        if (symbol_is_zero(symbols[i])) continue;
        if (!symbols[i].object || (object && symbols[i].object != object)) return NULL;
        object = symbols[i].object;
    }
    return object;
}

Symbol join_symbols(Memory *memory, const Formula *taken, const Symbol *symbols, size_t count) {
    Terms *terms = memory->terms;
    const Object *object = common_object(symbols, count);
    Affine *bases = NEW_ARRAY(&terms->arena, Affine, count);
    Affine *offsets = NEW_ARRAY(&terms->arena, Affine, count);
    for (size_t i = 0; i < count; i++) {
        if (!object) memory_expose(memory, symbols[i].object);
        bases[i] = object && symbols[i].object ? symbols[i].base : affine_constant(terms, 0);
        offsets[i] = affine_subtract(terms, symbols[i].number, bases[i]);
    }
    Affine offset = affine_choice(terms, taken, offsets, count);
    if (!object) return (Symbol){.number = offset};
    Affine base = affine_choice(terms, taken, bases, count);
    return (Symbol){.number = affine_add(terms, base, offset), .object = object, .base = base};
}

/* ---- Memory ---- */

typedef struct {
    Join *join;
    Contents *sides; /* of the object at hand, by path */
    Symbol *values;
    LIST(const Object *) lost;
} Merger;

/* Returns false if a path does not know the cell. One on which the object is gone agrees with the rest. */
static bool gather(Merger *merger, const Cell *cell) {
    for (size_t i = 0; i < merger->join->count; i++) {
        const Contents *side = &merger->sides[i];
        merger->values[i] = side->gone ? cell->value : contents_read(side, cell->offset, cell->size);
        if (!merger->values[i].number) return false;
    }
    return true;
}

static void join_cell(Merger *merger, const Object *object, const Cell *cell) {
    Join *join = merger->join;
    Memory *memory = &join->path.memory;
    if (contents_read(memory_edit(memory, object), cell->offset, cell->size).number) return;
    if (gather(merger, cell))
        memory_set(memory, object, cell->offset, cell->size,
                   join_symbols(memory, join->taken, merger->values, join->count));
    else if (cell->value.object)
        memory_suspect(memory, object, cell);
}

static void join_life(Merger *merger, Contents *joined) {
    Terms *terms = merger->join->path.memory.terms;
    const Contents *sides = merger->sides;
    bool same_life = true;
    *joined = (Contents){joined->object, .terminator = sides[0].terminator, .gone = true};
    for (size_t i = 0; i < merger->join->count; i++) {
        same_life &= sides[i].alive == sides[0].alive;
        if (sides[i].terminator != joined->terminator) joined->terminator = NULL;
        joined->gone &= sides[i].gone;
        joined->released |= sides[i].released;
        if (sides[i].exposed) APPEND(&terms->arena, merger->lost, joined->object);
    }
    joined->alive = same_life ? sides[0].alive : terms->no;
    for (size_t i = 0; !same_life && i < merger->join->count; i++)
        joined->alive = either(terms, joined->alive, both(terms, merger->join->taken[i], sides[i].alive));
}

static bool look_at(Merger *merger, const PathList *paths, const Object *object) {
    bool same_cells = true;
    for (size_t i = 0; i < paths->count; i++) {
        merger->sides[i] = memory_look(&paths->items[i]->memory, object);
        same_cells &= merger->sides[i].cells == merger->sides[0].cells;
    }
    return same_cells;
}

/* Lives come first and exposure last, since exposure spreads through cells and may list objects. */
static void join_memories(Terms *terms, Join *join, const PathList *paths) {
    Memory *memory = &join->path.memory;
    Merger merger = {join,
                     NEW_ARRAY(&terms->arena, Contents, paths->count),
                     NEW_ARRAY(&terms->arena, Symbol, paths->count),
                     {0}};
    FOR_EACH (path, *paths)
        FOR_EACH (contents, (*path)->memory.objects) memory_edit(memory, contents->object);
    LIST(const Object *) differing = {0};
    FOR_EACH (joined, memory->objects) {
        bool same_cells = look_at(&merger, paths, joined->object);
        join_life(&merger, joined);
        terms->steps += (long)paths->count;
        if (same_cells) joined->cells = merger.sides[0].cells;
        if (!same_cells) APPEND(&terms->arena, differing, joined->object);
    }
    FOR_EACH (object, differing) {
        look_at(&merger, paths, *object);
        for (size_t i = 0; i < paths->count; i++)
            for (const Cell *cell = merger.sides[i].cells; cell; cell = cell->next)
                join_cell(&merger, *object, cell);
    }
    FOR_EACH (object, merger.lost) memory_expose(memory, *object);
}

/* ---- Facts ---- */

static size_t depth_of(Facts facts) {
    return facts ? facts->depth : 0;
}

static Facts common_facts(Terms *terms, Facts first, Facts second) {
    for (; first != second; terms->steps++) {
        if (depth_of(first) > depth_of(second))
            first = first->older;
        else if (second)
            second = second->older;
    }
    return first;
}

/* That one of the paths was taken is a fact of its own only where it is cheap and says something. Otherwise
 * it comes into a question with the flags, which come with a value that depends on them. */
Join join_paths(Terms *terms, const PathList *paths) {
    Join join = {*paths->items[0], NEW_ARRAY(&terms->arena, Formula, paths->count), paths->count};
    if (paths->count == 1) {
        join.path.memory = memory_copy(&join.path.memory);
        join.taken[0] = terms->yes;
        return join;
    }
    bool skips_loops = false;
    FOR_EACH (path, *paths) {
        join.path.facts = common_facts(terms, join.path.facts, (*path)->facts);
        skips_loops |= (*path)->loops != paths->items[0]->loops;
        if ((*path)->loops > join.path.loops) join.path.loops = (*path)->loops;
    }

    Atom *reached = atom_unknown(terms, ATOM_FLAG, NO_BOUNDS);
    Formula any = terms->no;
    Formula known = terms->no;
    for (size_t i = 0; i < paths->count; i++) {
        Formula own = terms->yes;
        for (Facts fact = paths->items[i]->facts; fact != join.path.facts; fact = fact->older)
            own = both(terms, own, fact->formula);
        Atom *flag = atom_derived(terms, ATOM_FLAG, NO_BOUNDS, reached->origin);
        join.taken[i] = flag_of(terms, flag);
        flag->definition = both(terms, implies(terms, join.taken[i], own),
                                implies(terms, join.taken[i], flag_of(terms, reached)));
        any = either(terms, any, join.taken[i]);
        known = either(terms, known, own);
    }
    reached->definition = implies(terms, flag_of(terms, reached), any);
    join.path.facts = facts_with(terms, join.path.facts, flag_of(terms, reached));
    if (!skips_loops && paths->count == 2) join.path.facts = facts_with(terms, join.path.facts, known);
    join.path.memory = (Memory){terms, {0}};
    join_memories(terms, &join, paths);
    return join;
}
