/* static/relations/context.c: the inputs of an exit say what became of each object that the callee was given,
 * and the caller's pointers follow them. */
#include "static/relations/context.h"

#include "static/relations/pool.h"
#include "static/relations/shape.h"

static Site inherited_site(CallContext *context, Site site) {
    for (size_t i = 0; i < context->sites.count; i++)
        if (context->sites.items[i] == site) return i + 1;
    PUSH(context->sites, site);
    return context->sites.count;
}

/* Cells at unknown offsets would keep contexts from being alike. */
static const Object *as_given(CallContext *context, Target id) {
    Object *object = object_copied(world_object(&context->caller, id));
    object->traits &= ~IS_WRITTEN;
    KEEP_IF(cell, object->cells, !cell->offset->count);
    if (id < FIRST_DYNAMIC) return object;
    object->site = inherited_site(context, object->site);
    FOR_EACH (holder, context->caller.objects)
        if (object_pools(*holder, id) && !targets_have(&context->footprint, (*holder)->id))
            object->traits |= IS_POOLED_OUTSIDE;
    return object;
}

/* The arguments go through a tidying as registers, named after the callee. */
static World caller_at_call(Course *course, const Routine *callee, Data *arguments) {
    World world = course->world;
    Value function = callee->procedure->flow.function;
    world_keep_registers(&world, live_after(course->routine, course->at));
    for (size_t i = arguments->count; i-- > 0;)
        world_bind(&world, function, (unsigned)i, arguments->items[i]);
    world_simplify(&world);
    if (callee->recursive) shape_tidy(&world, true);
    OWN(*arguments);
    FOR_EACH (datum, *arguments) {
        *datum = world.registers->datum;
        world.registers = world.registers->next;
    }
    return world;
}

CallContext context_enter(Course *course, const Routine *callee, Data arguments) {
    CallContext context = {.caller = caller_at_call(course, callee, &arguments)};
    World *world = &context.callee;
    *world = context.caller;
    world->registers = NULL;
    world->inputs = (Data){0};
    world->disturbance = DISTURBED_NOTHING;
    for (size_t i = arguments.count; i-- > 0;) {
        Value parameter = LLVMGetParam(callee->procedure->flow.function, (unsigned)i);
        if (is_scalar(parameter) && LLVMGetFirstUse(parameter))
            world_bind(world, parameter, 0, arguments.items[i]);
    }
    context.footprint =
        shape_reachable(world, targets_union(callee->uses, course->analysis->survey.always_used));
    context.numbers = shape_numbering(world, context.footprint);
    world->objects = (Objects){0};
    FOR_EACH (id, context.footprint) world_put(world, as_given(&context, *id));
    FOR_EACH (number, context.numbers) PUSH(world->inputs, pointer_datum(number->from, literal(0)));
    Redirections numbers = context.numbers;
    OWN(numbers);
    world_renumber(world, numbers);
    return context;
}

static void assume_renamed(Constraints *known, Expr sum, Substitution *names) {
    sum = expr_substituted(sum, names);
    if (!constraints_imply(known, sum)) constraints_assume(known, sum);
}

/* Gives the exit's symbols the caller's names or new ones, and returns what both know of them. */
static Constraints meet_vocabularies(const CallContext *context, World *exit, Exprs actuals) {
    Rewriting renaming = {.symbols.others = OTHERS_ARE_RENAMED};
    for (size_t i = 0; i < actuals.count; i++) {
        Expr input = exit->inputs.items[context->numbers.count + i].number;
        if (actuals.items[i] && is_symbol(input) &&
            !expr_replacement(&renaming.symbols, input->items[0].symbol))
            PUSH(renaming.symbols.list, (Replacement){input->items[0].symbol, actuals.items[i]});
    }
    size_t shared = renaming.symbols.list.count;
    world_rewrite(exit, &renaming);
    for (const Relation *relation = exit->known.relations; relation; relation = relation->next)
        expr_substituted(relation->sum, &renaming.symbols);

    Constraints known = context->caller.known;
    for (size_t i = renaming.symbols.list.count; i-- > 0;) {
        Exprs bounds = {0};
        constraints_append_bounds(&exit->known, renaming.symbols.list.items[i].symbol, &bounds);
        FOR_EACH (bound, bounds)
            if (i < shared)
                assume_renamed(&known, *bound, &renaming.symbols);
            else
                constraints_add(&known, expr_substituted(*bound, &renaming.symbols));
    }
    for (const Relation *relation = exit->known.relations; relation; relation = relation->next)
        assume_renamed(&known, relation->sum, &renaming.symbols);
    for (size_t i = 0; i < actuals.count; i++)
        if (actuals.items[i])
            constraints_equate(&known, exit->inputs.items[context->numbers.count + i].number,
                               actuals.items[i]);
    return known;
}

/* What a function allocates has a site for each of its calls, but for those that could go on for ever. */
static const Object *as_returned(const Course *course, const Routine *callee, const CallContext *context,
                                 const Object *object) {
    Object *returned = effort_copy(object, sizeof *object);
    returned->traits &= ~IS_POOLED_OUTSIDE;
    if (object->id < FIRST_DYNAMIC) return returned;
    if (object->site < FIRST_OWN_SITE)
        returned->site = context->sites.items[object->site - 1];
    else if (!callee->recursive)
        returned->site = shape_hash(object->site, site_of(course->routine, course->at)) | FIRST_OWN_SITE
                                                                                              << 31;
    return returned;
}

/* An object that the callee did not write still has the numbers that were kept from it. */
static void restore_object(World *world, const Object *before, Targets now) {
    if (before->traits & IS_POOLED_OUTSIDE) world_mark(world, now, IS_POOLED_OUTSIDE);
    const Object *after = now->count == 1 ? world_object(world, now->items[0]) : NULL;
    bool unwritten = after && !after->summary && !(after->traits & IS_WRITTEN);
    FOR_EACH (cell, before->cells) {
        if (!unwritten || !cell->offset->count || cell->value.targets ||
            world_object(world, after->id)->cells.count == MOST_CELLS)
            continue;
        Object *edited = world_edit(world, after->id);
        PUSH(edited->cells, *cell);
    }
    if (before->traits & IS_WRITTEN) world_mark(world, now, IS_WRITTEN);
}

World context_leave(const Course *course, const Routine *callee, const CallContext *context, World exit,
                    Exprs actuals) {
    World world = context->caller;
    world.known = meet_vocabularies(context, &exit, actuals);
    if (world.known.impossible) return world;

    Redirections ids = {0};
    FOR_EACH (object, exit.objects) {
        if ((*object)->id < FIRST_DYNAMIC) continue;
        Targets unused = targets_only(world_unused_id(&world) + ids.count);
        PUSH(ids, (Redirection){(*object)->id, unused});
    }
    world_renumber(&exit, ids);
    Rewriting fates = {0};
    for (size_t i = 0; i < context->numbers.count; i++)
        PUSH(fates.targets, (Redirection){context->numbers.items[i].from, exit.inputs.items[i].targets});
    OWN(world.objects);
    KEEP_IF(object, world.objects, !targets_have(&context->footprint, (*object)->id));
    if (fates.targets.count) world_rewrite(&world, &fates);
    world_disturb(&world, exit.disturbance);
    world.exposed |= exit.exposed;
    world.concurrent |= exit.concurrent;

    FOR_EACH (object, exit.objects) world_put(&world, as_returned(course, callee, context, *object));
    FOR_EACH (id, context->footprint)
        restore_object(&world, world_object(&context->caller, *id),
                       targets_redirected(targets_only(*id), &fates.targets));
    for (const Binding *result = exit.registers; result; result = result->next)
        world_bind(&world, course->at, result->part, result->datum);
    world_end_site(&world, site_of(course->routine, course->at));
    world_simplify(&world);
    return world;
}
