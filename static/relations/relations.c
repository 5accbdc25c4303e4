/* static/relations/relations.c: follows the program from its entry, and then by themselves the orphans: the
 * functions that may also run where they were not followed. A claim is settled once every function that could
 * run has been followed in every context that it could have. */
#include "static/relations/relations.h"

#include "static/relations/invoke.h"
#include "static/relations/walk.h"
#include "static/verify/host.h"

#include <string.h>

enum { ARGUMENT_VECTOR_SITE = 1, ARGUMENT_SITE = 2 };

static World initial_world(const Survey *survey) {
    World world = {.statics = &survey->statics, .exposed = survey->exposed};
    FOR_EACH (object, survey->statics)
        if (has_state(*object)) PUSH(world.objects, *object);
    return world;
}

/* Any arguments, and anything in the variables that the routine may use. */
static World unknown_world(Analysis *analysis, Routine *routine) {
    World world = initial_world(&analysis->survey);
    Targets variables = targets_union(routine->uses, analysis->survey.always_used);
    KEEP_IF(object, world.objects, targets_have(variables, (*object)->id));
    world_mark(&world, variables, IS_ESCAPED);
    world_disturb(&world, DISTURBED_HEAP);
    world.exposed = true;
    return world;
}

static void bind_unknown_parameters(Analysis *analysis, Routine *routine, World *world) {
    Course course = {.analysis = analysis, .routine = routine, .world = *world};
    Value function = routine->procedure->flow.function;
    for (unsigned i = 0; i < LLVMCountParams(function); i++) {
        course.at = LLVMGetParam(function, i);
        KnownObject copy = known_object(analysis->survey.program->layout, course.at);
        if (copy.kind == OBJECT_BY_VALUE) {
            Object *object = world_create(&course.world, (Object){.storage = STORAGE_LOCAL,
                                                                  .site = ARGUMENT_SITE + 1 + i,
                                                                  .size = literal(copy.bytes)});
            course_yield(&course, pointer_datum(object->id, literal(0)));
        } else {
            course_yield_any(&course);
        }
    }
    *world = course.world;
}

/* The strings are the members of one summary, each pointed to once. */
static void bind_command_line(World *world, Value main) {
    if (LLVMCountParams(main) < 1 || width_of(LLVMGetParam(main, 0)) != 32) return;
    Expr count = constraints_any(&world->known, 1, MOST_ARGUMENTS);
    world_bind(world, LLVMGetParam(main, 0), 0, number_datum(count));
    if (LLVMCountParams(main) < 2 || !is_pointer(LLVMGetParam(main, 1))) return;
    Object *strings = world_create(world, (Object){.storage = STORAGE_ARGUMENT,
                                                   .site = ARGUMENT_SITE,
                                                   .summary = true,
                                                   .traits = IS_ESCAPED,
                                                   .size = literal(1),
                                                   .largest = literal(LONGEST_ARGUMENT + 1)});
    PUSH(strings->runs, (Run){0, literal(0), literal(LONGEST_ARGUMENT)});
    Expr end = scaled(count, POINTER_BYTES);
    Object *vector = world_create(world, (Object){.storage = STORAGE_ARGUMENT,
                                                  .site = ARGUMENT_VECTOR_SITE,
                                                  .ends_in_null = true,
                                                  .size = shifted(end, POINTER_BYTES)});
    PUSH(vector->series, (Series){0, POINTER_BYTES, POINTER_BYTES, literal(0), end, targets_only(strings->id),
                                  literal(0), literal(0)});
    world_bind(world, LLVMGetParam(main, 1), 0, pointer_datum(vector->id, literal(0)));
}

static bool walk_until(Analysis *analysis, Routine *routine, World world, uint64_t deadline) {
    analysis->deadline = deadline;
    analysis->guesses.count = 0;
    world_keep_registers(&world, live_on_entry(routine, routine->procedure->flow.blocks.items));
    return walk_routine(analysis, routine, world, &(Worlds){0});
}

static void follow_entry(Analysis *analysis, Routine *entry) {
    const Survey *survey = &analysis->survey;
    Value function = entry->procedure->flow.function;
    bool is_main = !strcmp(name_of(function), "main");
    World world = is_main ? initial_world(survey) : unknown_world(analysis, entry);
    FOR_EACH (routine, survey->automatic)
        if (is_main)
            invoke_unfollowed(analysis, &world, *routine);
        else
            analysis->progress[(*routine)->index].orphan = true;
    world.concurrent |= survey->replaces_allocator;
    bind_unknown_parameters(analysis, entry, &world);
    if (is_main) bind_command_line(&world, function);
    if (!walk_until(analysis, entry, world, analysis->inquiry->steps / 2))
        analysis->progress[entry->index] = (Progress){.costly = true, .orphan = true};
}

/* Its share, by size, of twice what is left: most need far less. */
static uint64_t deadline_of_orphan(const Analysis *analysis, const Routine *routine) {
    uint64_t unfinished = 1;
    FOR_EACH (other, analysis->survey.routines)
        if (!analysis->progress[(*other)->index].done)
            unfinished += (*other)->procedure->flow.instruction_count;
    Wide left = greater((Wide)analysis->inquiry->steps - effort_spent(), 0);
    return effort_spent() +
           (uint64_t)lesser(left / 2, 2 * left * routine->procedure->flow.instruction_count / unfinished);
}

static void follow_orphan(Analysis *analysis, Routine *routine) {
    Progress *progress = &analysis->progress[routine->index];
    World world = unknown_world(analysis, routine);
    world.concurrent = analysis->survey.may_be_concurrent;
    bind_unknown_parameters(analysis, routine, &world);
    analysis->coarse = progress->costly || effort_spent() > analysis->inquiry->steps / 2;
    if (walk_until(analysis, routine, world, deadline_of_orphan(analysis, routine))) {
        progress->done = true;
    } else if (analysis->coarse) {
        progress->done = progress->failed = true;
        FOR_EACH (callee, routine->callees) analysis->progress[(*callee)->index].orphan = true;
        if (routine->calls_indirectly || routine->calls_outside) orphan_callbacks(analysis);
    } else {
        progress->costly = true;
    }
}

static Routine *next_orphan(const Analysis *analysis) {
    FOR_EACH (routine, analysis->survey.routines)
        if (analysis->progress[(*routine)->index].orphan && !analysis->progress[(*routine)->index].done)
            return *routine;
    return NULL;
}

static void settle(const Analysis *analysis, Claim *claim) {
    const Routine *routine = survey_routine(&analysis->survey, function_of(claim->at));
    Finding finding = analysis->findings[claim->index];
    if (analysis->progress[routine->index].failed)
        claim_doubt(claim, routine->unreadable ? "its function calls setjmp or jumps into a loop"
                                               : "its function is too costly to analyze");
    else if (finding.doubt)
        claim_doubt(claim, finding.doubt);
    else
        claim_settle(claim,
                     finding.reached || claim->kind == CLAIM_REQUIREMENT ? STANDING_PROVED
                                                                         : STANDING_UNREACHABLE,
                     "relations");
}

void prove_by_relations(Inquiry *inquiry) {
    effort_begin(inquiry);
    Analysis analysis = {.inquiry = inquiry,
                         .findings = effort_allocate(inquiry->claims->all.count * sizeof(Finding))};
    survey_read(&analysis.survey, inquiry->program);
    analysis.progress = effort_allocate(analysis.survey.routines.count * sizeof(Progress));
    Routine *entry = survey_routine(&analysis.survey, inquiry->request->entry);
    if (!entry) return;
    follow_entry(&analysis, entry);
    for (Routine *orphan = next_orphan(&analysis); orphan; orphan = next_orphan(&analysis))
        follow_orphan(&analysis, orphan);
    FOR_EACH (claim, inquiry->claims->all) settle(&analysis, claim);
}
