/* static/relations/walk.c: takes the blocks in reverse postorder, and finishes an inner loop afresh in each
 * round of an outer one. A loop's first round is followed apart, as it often differs from the rest. */
#include "static/relations/walk.h"

#include "static/relations/partition.h"
#include "static/relations/transfer.h"

enum { CROWD = 16 };

typedef struct {
    Block *to;
    World world;
} Departure;

typedef LIST(Departure) Departures;

typedef struct {
    Analysis *analysis;
    Routine *routine;
    Worlds *waiting; /* at each block */
    Worlds *exits;
    bool failed;
} Walk;

static bool has_stopped(Walk *walk) {
    return walk->failed |= analysis_is_late(walk->analysis);
}

static void cross_edge(Course *course, const Block *from, Departures *departures) {
    Block *to = flow_block(&course->routine->procedure->flow, course->next);
    Course before = *course;
    FOR_PHIS (phi, to->ref) {
        unsigned input = 0;
        while (LLVMGetIncomingBlock(phi, input) != from->ref) input++;
        for (unsigned part = 0; part < parts_of_type(LLVMTypeOf(phi)); part++)
            world_bind(&course->world, phi, part, course_part(&before, operand(phi, input), part));
    }
    course->world.known = before.world.known;
    world_keep_registers(&course->world, live_on_entry(course->routine, to));
    PUSH(*departures, (Departure){to, course->world});
}

static void note_reached(Analysis *analysis, Value at) {
    ClaimSpan claims = claims_at(analysis->inquiry->claims, at);
    FOR_EACH (claim, claims) analysis->findings[claim->index].reached = true;
}

static Worlds run_instruction(Walk *walk, const Block *block, Value at, Worlds before,
                              Departures *departures) {
    Worlds after = {effort_allocate(before.count * sizeof(World)), 0, before.count};
    note_reached(walk->analysis, at);
    FOR_EACH (world, before) {
        Choices choices = {0};
        do {
            Course course = {walk->analysis, walk->routine, at, *world, &choices, .outcomes = &after};
            transfer_instruction(&course);
            world_simplify(&course.world);
            effort_spend(1);
            if (course.world.known.impossible) continue;
            if (course.next)
                cross_edge(&course, block, departures);
            else
                APPEND(effort_arena(0), *(opcode_of(at) == LLVMRet ? walk->exits : &after), course.world);
        } while (!has_stopped(walk) && choices_advance(&choices));
        if (walk->failed) return (Worlds){0};
    }
    return after;
}

/* An index that is tested for a class of characters is needed by the load that follows. */
static bool may_reduce_after(Value at) {
    return opcode_of(at) != LLVMGetElementPtr && !calls(at, PSEUDO_PREFIX);
}

static Departures run_block(Walk *walk, const Block *block, Worlds worlds) {
    Departures departures = {0};
    FOR_INSTRUCTIONS (at, block->ref) {
        if (LLVMIsAPHINode(at)) continue;
        if (!worlds.count) break;
        worlds = run_instruction(walk, block, at, worlds, &departures);
        if (worlds.count <= (walk->analysis->coarse ? 3 : CROWD) || !may_reduce_after(at)) continue;
        FOR_EACH (world, worlds) world_keep_registers(world, live_after(walk->routine, at));
        worlds = partition_reduce(walk->analysis, worlds, POINT_PLAIN);
    }
    return departures;
}

static Departures run_loop(Walk *walk, const Loop *loop, Worlds entries);

/* Follows a loop's body once, or the whole function if the loop is null. Returns what leaves or comes round.
 */
static Departures run_region(Walk *walk, const Loop *loop, World start) {
    const Flow *flow = &walk->routine->procedure->flow;
    Departures leaving = {0};
    size_t count = loop ? loop->blocks.count : flow->blocks.count;
    effort_scan(count);
    for (size_t i = 0; i < count && !has_stopped(walk); i++) {
        Block *block = loop ? loop->blocks.items[i] : &flow->blocks.items[i];
        Worlds worlds = i ? walk->waiting[block->index] : (Worlds){&start, 1, 1};
        walk->waiting[block->index] = (Worlds){0};
        if (!worlds.count) continue;
        if (block->loop == loop && (block->predecessors.count > 1 || worlds.count > CROWD))
            worlds = partition_reduce(walk->analysis, worlds, POINT_PLAIN);
        Departures departures =
            block->loop == loop ? run_block(walk, block, worlds) : run_loop(walk, block->loop, worlds);
        FOR_EACH (departure, departures)
            if (loop && (departure->to == loop->header || !loop_contains(loop, departure->to)))
                PUSH(leaving, *departure);
            else
                PUSH(walk->waiting[departure->to->index], departure->world);
    }
    return leaving;
}

static bool had_cell(const Worlds *entries, const Object *object, const Cell *cell) {
    FOR_EACH (entry, *entries)
        FOR_EACH (before, entry->objects) {
            if ((*before)->site != object->site) continue;
            FOR_EACH (other, (*before)->cells)
                if (expr_equal(other->offset, cell->offset)) return true;
        }
    return false;
}

static bool is_passing(const Worlds *entries, const Object *object, const Cell *cell) {
    return (cell->echo || cell->offset->count) && !had_cell(entries, object, cell);
}

/* The elements that one round looked at are not those of the next, and would keep objects from being folded.
 */
static void forget_passing_cells(World *world, const Worlds *entries) {
    Objects objects = world->objects;
    FOR_EACH (object, objects) {
        bool has_any = false;
        FOR_EACH (cell, (*object)->cells) has_any = has_any || is_passing(entries, *object, cell);
        if (!has_any) continue;
        Object *edited = world_edit(world, (*object)->id);
        KEEP_IF(cell, edited->cells, !is_passing(entries, edited, cell));
    }
}

typedef struct {
    const Loop *loop;
    Worlds entries;
    Invariants invariants;
} Iteration;

/* Returns the worlds that leave the loop, and those that come round. */
static Departures run_round(Walk *walk, const Iteration *iteration, World start, Worlds *again) {
    Departures departures = run_region(walk, iteration->loop, start);
    FOR_EACH (departure, departures) {
        if (departure->to != iteration->loop->header) continue;
        forget_passing_cells(&departure->world, &iteration->entries);
        PUSH(*again, departure->world);
    }
    KEEP_IF(departure, departures, departure->to != iteration->loop->header);
    return departures;
}

static void cover_all(Walk *walk, Iteration *iteration, Worlds worlds) {
    worlds = partition_reduce(walk->analysis, worlds, POINT_CYCLE);
    FOR_EACH (world, worlds) walk->failed |= !partition_cover(walk->analysis, &iteration->invariants, *world);
}

/* An invariant's last round covers its earlier ones, so only that one's exits count. */
static Departures run_loop(Walk *walk, const Loop *loop, Worlds entries) {
    Analysis *analysis = walk->analysis;
    Iteration iteration = {.loop = loop, .entries = partition_reduce(analysis, entries, POINT_CYCLE)};
    Departures result = {0};
    Worlds again = analysis->coarse ? iteration.entries : (Worlds){0};
    for (size_t i = 0; !analysis->coarse && i < iteration.entries.count; i++) {
        Departures exits = run_round(walk, &iteration, iteration.entries.items[i], &again);
        FOR_EACH (departure, exits) PUSH(result, *departure);
    }
    cover_all(walk, &iteration, again);
    LIST(Departures) exits = {0};
    for (size_t i = 0; i < iteration.invariants.count && !has_stopped(walk);) {
        Invariant *invariant = &iteration.invariants.items[i++];
        if (!invariant->pending) continue;
        if (exits.count < i) PUSH(exits, (Departures){0});
        invariant->pending = false;
        invariant->rounds++;
        invariant->first_guess = analysis->guesses.count;
        again = (Worlds){0};
        exits.items[i - 1] = run_round(walk, &iteration, invariant->world, &again);
        invariant->end_guess = analysis->guesses.count;
        cover_all(walk, &iteration, again);
        i = 0;
    }
    FOR_EACH (some, exits)
        FOR_EACH (departure, *some) PUSH(result, *departure);
    return result;
}

bool walk_routine(Analysis *analysis, Routine *routine, World entry, Worlds *exits) {
    if (routine->unreadable) return false;
    const Flow *flow = &routine->procedure->flow;
    Walk walk = {analysis, routine, effort_allocate(flow->blocks.count * sizeof(Worlds)), .exits = exits};
    run_region(&walk, NULL, entry);
    return !has_stopped(&walk);
}
