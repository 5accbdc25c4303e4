/* static/smt/loops.c: finds a state at a loop's header that stands for every round.
 * It starts from the state on entry and runs the body. Whatever comes back different is made more general,
 * and the body is run again, until the state at the latch is that of the header one round on. */
#include "static/smt/machine.h"
#include "static/smt/trace.h"

typedef enum {
    MOTION_NONE,
    MOTION_STEPS,   /* start + rounds * step */
    MOTION_WANDERS, /* start + stride * anything */
} Motion;

/* A phi, or else a cell. */
typedef struct {
    Value phi;
    const Object *object;
    int64_t offset, size;
    Symbol start, current;
    size_t position; /* among the header's phis */
    Affine next;
    Motion motion;
    Affine step;
    Wide stride;
    Atom *atom;
} Variable;

typedef LIST(Variable) VariableList;

typedef struct {
    Frame *frame;
    Terms *terms;
    Path entry; /* it loses what turns out not to last */
    VariableList variables;
    Cycle *cycle;
    bool changed;
} Search;

static unsigned width_of_variable(const Variable *variable) {
    return variable->phi ? width_of(variable->phi) : 8 * variable->size;
}

/* ---- The header ---- */

static Affine loop_atom(Search *search, Atom **atom, Bounds bounds) {
    *atom = atom_unknown(search->terms, ATOM_PLAIN, bounds);
    (*atom)->definition = flag_of(search->terms, search->cycle->invariant);
    return affine_of(search->terms, *atom);
}

static Affine distance_moved(Search *search, Variable *variable) {
    Terms *terms = search->terms;
    switch (variable->motion) {
    case MOTION_NONE: return affine_constant(terms, 0);
    case MOTION_STEPS: return affine_product(terms, affine_of(terms, search->cycle->rounds), variable->step);
    default: return affine_times(terms, loop_atom(search, &variable->atom, NO_BOUNDS), variable->stride);
    }
}

static void start_round(Search *search) {
    Terms *terms = search->terms;
    Frame *frame = search->frame;
    Cycle *cycle = search->cycle;
    cycle->age = terms->clock;
    cycle->entered = flag_of(terms, atom_unknown(terms, ATOM_FLAG, NO_BOUNDS));
    cycle->invariant = atom_derived(terms, ATOM_FLAG, NO_BOUNDS, cycle->entered->origin);
    loop_atom(search, &cycle->rounds, (Bounds){0, UNLIMITED});
    frame->path = (Path){facts_with(terms, search->entry.facts, cycle->entered),
                         memory_copy(&search->entry.memory), search->entry.loops + 1};
    FOR_EACH (variable, search->variables) {
        variable->current = variable->start;
        variable->current.number =
            affine_add(terms, variable->start.number, distance_moved(search, variable));
        if (variable->phi)
            *value_slot(frame, variable->phi) = variable->current;
        else
            memory_set(&frame->path.memory, variable->object, variable->offset, variable->size,
                       variable->current);
    }
}

/* ---- The latch ---- */

static void lose_object(Search *search, const Object *object) {
    memory_expose(&search->frame->path.memory, object);
}

/* Makes the variable general enough to take the value `next` too. */
static void admit(Search *search, Variable *variable, Symbol next) {
    Terms *terms = search->terms;
    if (next.object != variable->start.object || next.base != variable->start.base) {
        lose_object(search, next.object);
        lose_object(search, variable->start.object);
        search->changed |= variable->start.object != NULL;
        variable->start = (Symbol){.number = variable->start.number};
    }
    variable->next = next.number;
    Affine step = affine_subtract(terms, next.number, variable->current.number);
    Affine moved = affine_subtract(terms, next.number, variable->start.number);
    if (variable->motion == MOTION_NONE    ? next.number == variable->current.number
        : variable->motion == MOTION_STEPS ? step == variable->step
                                           : affine_content(moved) % variable->stride == 0)
        return;
    search->changed = true;
    variable->step = step;
    variable->stride = wide_gcd(variable->stride, affine_content(moved));
    bool may_step = variable->motion == MOTION_NONE && step->origin.age <= search->cycle->age;
    variable->motion = may_step ? MOTION_STEPS : MOTION_WANDERS;
    if (!variable->stride) variable->stride = 1;
}

/* The bounds that an unsigned variable keeps hold only of the unsigned view of its start. */
static void choose_view(Search *search, Variable *variable) {
    Atom *atom = variable->atom;
    if (!atom || atom->read_signed || width_of_variable(variable) == 64 ||
        variable->start.number->bounds.low >= 0)
        return;
    variable->start.number =
        machine_view(search->terms, variable->start.number, width_of_variable(variable), VIEW_UNSIGNED);
    variable->stride = 1;
    search->changed = true;
}

static Variable *variable_for(Search *search, const Object *object, int64_t offset, int64_t size) {
    FOR_EACH (variable, search->variables)
        if (variable->object == object && variable->offset == offset && variable->size == size)
            return variable;
    return NULL;
}

/* A run of zeros on entry is cut into the cells that the loop writes. One that is a variable already must
 * stay whole, or it would no longer be compared after a round. */
static void cut_zeros(Search *search, const Contents *after) {
    for (const Cell *cell = after->cells; cell; cell = cell->next) {
        Contents before = memory_look(&search->entry.memory, after->object);
        for (const Cell *run = before.cells; run; run = run->next) {
            if (run->size == cell->size || run->offset > cell->offset ||
                run->offset + run->size < cell->offset + cell->size ||
                variable_for(search, after->object, run->offset, run->size) ||
                !contents_read(&before, cell->offset, cell->size).number)
                continue;
            memory_set(&search->entry.memory, after->object, cell->offset, cell->size, run->value);
            search->changed = true;
        }
    }
}

static void drop_cell(Search *search, const Object *object, const Cell *cell) {
    Variable *variable = variable_for(search, object, cell->offset, cell->size);
    if (variable) *variable = search->variables.items[--search->variables.count];
    lose_object(search, cell->value.object);
    memory_set(&search->entry.memory, object, cell->offset, cell->size, (Symbol){0});
    search->changed = true;
}

static void compare_cells(Search *search, const Object *object) {
    Contents after = memory_look(&search->frame->path.memory, object);
    cut_zeros(search, &after);
    Contents before = memory_look(&search->entry.memory, object);
    for (const Cell *cell = before.cells; cell; cell = cell->next) {
        Symbol next = contents_read(&after, cell->offset, cell->size);
        Variable *variable = variable_for(search, object, cell->offset, cell->size);
        if (!variable && symbols_equal(next, cell->value)) continue;
        if (!next.number || cell->size > (int64_t)sizeof(uint64_t)) {
            drop_cell(search, object, cell);
            continue;
        }
        if (!variable) {
            APPEND(&search->terms->arena, search->variables,
                   (Variable){NULL, object, cell->offset, cell->size, cell->value, .current = cell->value});
            variable = &search->variables.items[search->variables.count - 1];
            search->changed = true;
        }
        admit(search, variable, next);
    }
    for (const Cell *cell = after.cells; cell; cell = cell->next)
        if (!contents_read(&before, cell->offset, cell->size).number) lose_object(search, cell->value.object);
}

static void compare_lives(Search *search, const Object *object) {
    Contents after = memory_look(&search->frame->path.memory, object);
    Contents *before = memory_edit(&search->entry.memory, object);
    Contents kept = *before;
    if (after.terminator != kept.terminator) kept.terminator = NULL;
    if (after.alive != kept.alive && after.alive != search->terms->yes) kept.alive = search->terms->no;
    kept.gone &= after.gone;
    kept.released |= after.released;
    search->changed |= kept.terminator != before->terminator || kept.alive != before->alive ||
                       kept.gone != before->gone || kept.released != before->released ||
                       (after.exposed && !before->exposed);
    *before = kept;
    if (after.exposed) memory_expose(&search->entry.memory, object);
}

/* An object that a round makes is a stranger to the next, like all that it points to. */
static void compare_memories(Search *search) {
    Memory *latch = &search->frame->path.memory;
    Memory *entry = &search->entry.memory;
    FOR_EACH (contents, latch->objects)
        if (contents->object->known.kind == OBJECT_GLOBAL) memory_edit(entry, contents->object);
    for (size_t i = 0; i < entry->objects.count; i++) compare_cells(search, entry->objects.items[i].object);
    for (size_t i = 0; i < entry->objects.count; i++) compare_lives(search, entry->objects.items[i].object);
}

static void end_round(Search *search, const Block *header) {
    const Symbol *next = enter_block(search->frame, header, true);
    FOR_EACH (variable, search->variables)
        if (variable->phi) admit(search, variable, next[variable->position]);
    FOR_PHIS (phi, header->ref) {
        if (!is_scalar(phi)) expose_symbol(search->frame, *next, LLVMTypeOf(phi));
        next++;
    }
    compare_memories(search);
    FOR_EACH (each, search->variables) choose_view(search, each);
}

static void describe(Search *search, size_t first_hint) {
    Cycle *cycle = search->cycle;
    Trace *trace = search->frame->trace;
    cycle->at_entry = search->entry.facts;
    cycle->at_latch = search->frame->path.facts;
    cycle->first_hint = first_hint;
    cycle->end_hint = trace->hints.count;
    cycle->end = trace->cycles.count;
    FOR_EACH (variable, search->variables)
        if (variable->motion == MOTION_WANDERS)
            APPEND(&search->terms->arena, cycle->wanderers,
                   (Wanderer){variable->atom, variable->current.number, variable->next,
                              variable->start.number, variable->stride});
}

void run_loop(Frame *frame, const Loop *loop) {
    Trace *trace = frame->trace;
    Search search = {frame, frame->terms, .cycle = NEW(&frame->terms->arena, Cycle)};
    const Symbol *starts = enter_block(frame, loop->header, false);
    size_t position = 0;
    FOR_PHIS (phi, loop->header->ref) {
        *value_slot(frame, phi) = (Symbol){0};
        if (is_scalar(phi))
            APPEND(&frame->terms->arena, search.variables,
                   (Variable){phi, .start = starts[position], .position = position});
        else
            expose_symbol(frame, starts[position], LLVMTypeOf(phi));
        position++;
    }
    search.entry = frame->path;
    APPEND(&frame->terms->arena, trace->cycles, search.cycle);
    const size_t obligations = trace->obligations.count;
    const size_t hints = trace->hints.count;
    const size_t cycles = trace->cycles.count;
    do {
        trace->obligations.count = obligations;
        trace->hints.count = hints;
        trace->cycles.count = cycles;
        search.changed = false;
        start_round(&search);
        run_block(frame, loop->header);
        run_region(frame, loop);
        if (trace_is_spent(trace)) return;
        end_round(&search, loop->header);
    } while (search.changed);
    describe(&search, hints);
}
