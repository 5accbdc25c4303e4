/* static/relations/invoke.c: a declared function is given to its model, or else to its row in libc.def, or
 * else is unknown code. */
#include "static/relations/invoke.h"

#include "static/relations/blocks.h"
#include "static/relations/cells.h"
#include "static/relations/models.h"
#include "static/relations/numbers.h"
#include "static/relations/streams.h"
#include "static/relations/summaries.h"
#include "static/relations/texts.h"
#include "static/verify/modelled.h"

#include <string.h>

static void lose_arguments(Course *course, unsigned first) {
    for (unsigned i = first; is_call(course->at) && i < LLVMGetNumArgOperands(course->at); i++)
        for (unsigned part = parts_of_type(LLVMTypeOf(argument(course, (int)i))); part-- > 0;)
            course_lose(course, course_part(course, argument(course, (int)i), part));
}

void orphan_callbacks(Analysis *analysis) {
    effort_scan(analysis->survey.routines.count);
    FOR_EACH (routine, analysis->survey.routines)
        analysis->progress[(*routine)->index].orphan |= (*routine)->address_taken;
}

static void run_unknown_code(Analysis *analysis, World *world) {
    world_disturb(world, world->exposed ? DISTURBED_HEAP : DISTURBED_EXTERNALS);
    if (!world->exposed) return;
    orphan_callbacks(analysis);
    world->concurrent |= analysis->survey.may_be_concurrent;
}

void invoke_unfollowed(Analysis *analysis, World *world, Routine *routine) {
    analysis->progress[routine->index].orphan = true;
    world_mark(world, routine->uses, IS_ESCAPED);
    if (!routine->modifies) return;
    world->exposed = true;
    world->concurrent |= analysis->survey.may_be_concurrent;
    world_disturb(world, DISTURBED_HEAP);
}

static void doubt_all(Course *course, const char *reason) {
    ClaimSpan claims = claims_at(course->analysis->inquiry->claims, course->at);
    FOR_EACH (claim, claims)
        course_doubt(course, claim->kind,
                     claim->kind == CLAIM_ACCESS ? (int)claim->access->position : claim->member.operand,
                     reason);
}

/* An address that was read in pieces, or from memory whose contents are not known, is a mere number here. */
static bool may_pass_address(Course *course) {
    for (unsigned i = 0; is_call(course->at) && i < LLVMGetNumArgOperands(course->at); i++) {
        Value value = argument(course, (int)i);
        if (is_scalar(value) && width_of(value) == 64 && course_datum(course, value).number->count &&
            !course_datum(course, value).targets)
            return true;
    }
    return false;
}

void invoke_blindly(Course *course) {
    course->world.exposed |= may_pass_address(course);
    doubt_all(course, "it is not known what the call does with its pointers");
    lose_arguments(course, 0);
    course->world.exposed |=
        !callee_of(course->at) && !(is_call(course->at) && LLVMIsAInlineAsm(LLVMGetCalledValue(course->at)));
    run_unknown_code(course->analysis, &course->world);
}

/* ---- The program's functions ---- */

/* An argument that is passed by value is copied to an object of the call's. */
static Datum passed_argument(Course *course, int position) {
    LLVMAttributeRef by_value = call_attribute(course->at, position + 1, "byval");
    if (!by_value) return course_datum(course, argument(course, position));
    Expr size = literal(
        LLVMABISizeOfType(course->analysis->survey.program->layout, LLVMGetTypeAttributeValue(by_value)));
    Spot original = reach_operand(course, position, size, USE_READ);
    Spot copy = create_object(course, STORAGE_LOCAL, size);
    cells_copy(course, copy, original, size);
    return spot_pointer(copy);
}

/* A call through an old-style declaration has another type, and is as good if its arguments fit. */
static bool fits_callee(Value call, Value function) {
    if (LLVMGetNumArgOperands(call) < LLVMCountParams(function) ||
        LLVMTypeOf(call) != LLVMGetReturnType(LLVMGlobalGetValueType(function)))
        return false;
    for (unsigned i = 0; i < LLVMCountParams(function); i++)
        if (LLVMTypeOf(operand(call, i)) != LLVMTypeOf(LLVMGetParam(function, i)) ||
            call_attribute(call, i + 1, "byval") != function_attribute(function, i + 1, "byval"))
            return false;
    return true;
}

static void call_routine(Course *course, Routine *routine) {
    Value function = routine->procedure->flow.function;
    bool fits = fits_callee(course->at, function);
    Data arguments = {0};
    if (!fits) doubt_all(course, "the function has another type than the call");
    for (unsigned i = 0; fits && i < LLVMGetNumArgOperands(course->at); i++) {
        Datum datum = passed_argument(course, (int)i);
        if (i < LLVMCountParams(function))
            PUSH(arguments, datum);
        else
            course_lose(course, datum);
    }
    if (known_in(course)->impossible) return;
    if (fits && summaries_call(course, routine, arguments, course->outcomes)) {
        course_abandon(course);
        return;
    }
    FOR_EACH (datum, arguments) course_lose(course, *datum);
    lose_arguments(course, 0);
    invoke_unfollowed(course->analysis, &course->world, routine);
    world_end_site(&course->world, site_of(course->routine, course->at));
}

/* ---- libc ---- */

static void apply_row(Course *course, const ContractAccess *row) {
    int position = row->pointer;
    if (row->nullable && is_null_argument(course, position)) return;
    if (row->length == LENGTH_STRING && row->count == row->pointer && row->unit == 1 && !row->writes) {
        read_text(course, position, NULL, USE_AT_MOST);
    } else if (row->length == LENGTH_FIXED && row->unit == 1 && row->writes) {
        use_stream(course, position);
    } else if (row->length == LENGTH_STRING || row->length == LENGTH_OTHER) {
        const char *reason = "it is not known how far the call reaches";
        reach_doubt(course, position, reason);
        course_doubt(course, CLAIM_MEMBER, position, reason);
        Datum pointer = course_pointer(course, argument(course, position));
        const Object *object = world_object(&course->world, pointer.targets->items[0]);
        if (row->writes && object && has_state(object))
            object_forget_contents(world_edit(&course->world, object->id));
        if (row->writes && !object) world_disturb(&course->world, DISTURBED_ESCAPED);
    } else {
        Expr size =
            scaled(row->length == LENGTH_FIXED ? literal(1) : size_argument(course, row->count), row->unit);
        constraints_add(known_in(course), size);
        Spot spot = reach_operand(course, position, size, (row->writes ? USE_WRITE : USE_READ) | USE_AT_MOST);
        if (row->writes) cells_fill(course, spot, size, BYTES_ANY);
    }
}

static void apply_contract(Course *course, const Contract *contract) {
    for (size_t i = 0; i < CONTRACT_MAX_ACCESSES && contract->accesses[i].length != LENGTH_END; i++)
        apply_row(course, &contract->accesses[i]);
    if (contract->flags & (CONTRACT_FOLLOWS_POINTERS | CONTRACT_NO_OVERLAP) ||
        strchr(contract->signature, '.'))
        course_doubt(course, CLAIM_CALL, NO_OPERAND, "not all that the call does is known");
    if (contract->flags & (CONTRACT_FOLLOWS_POINTERS | CONTRACT_KEEPS_POINTERS | CONTRACT_RETURNS_ARGUMENT))
        lose_arguments(course, 0);
    if (contract->flags & (CONTRACT_FOLLOWS_POINTERS | CONTRACT_KEEPS_POINTERS))
        run_unknown_code(course->analysis, &course->world);
}

static Routine *routine_pointed_to(Course *course, Datum pointer) {
    const Object *code = world_object(&course->world, pointer.targets->items[0]);
    if (!code || code->storage != STORAGE_CODE || !is_literal(pointer.number, 0)) return NULL;
    return survey_routine(&course->analysis->survey, code->initial);
}

/* One comparison of any two elements stands for them all, if the function that compares changes nothing. */
static bool sort(Course *course) {
    Routine *comparison = routine_pointed_to(course, course_pointer(course, argument(course, 3)));
    Value function = comparison ? comparison->procedure->flow.function : NULL;
    Expr size = size_argument(course, 2);
    if (!comparison || comparison->modifies || size->count || size->constant < 1 ||
        size->constant > INT32_MAX || LLVMCountParams(function) != 2 ||
        !is_pointer(LLVMGetParam(function, 0)) || !is_pointer(LLVMGetParam(function, 1)))
        return false;
    Expr count = size_argument(course, 1);
    Spot array = reach_operand(course, 0, scaled(count, size->constant), USE_WRITE);
    if (array.id == TARGET_NULL) return true;
    cells_permute(course, array, count, (int64_t)size->constant);
    Course trial = *course;
    Data elements = {0};
    constraints_assume(known_in(&trial), shifted(count, -2));
    for (int i = 0; i < 2; i++) {
        Expr index = constraints_between(known_in(&trial), literal(0), shifted(count, -1));
        PUSH(elements, spot_pointer(spot_after(array, scaled(index, size->constant))));
    }
    if (!known_in(&trial)->impossible && !summaries_call(&trial, comparison, elements, NULL))
        invoke_unfollowed(course->analysis, &course->world, comparison);
    return true;
}

/* A handler that runs when the program ends has no effect before. */
static bool register_handler(Course *course) {
    Routine *handler = routine_pointed_to(course, course_pointer(course, argument(course, 0)));
    if (handler) course->analysis->progress[handler->index].orphan = true;
    return handler != NULL;
}

static bool sets_signal_handler(Course *course, Value function) {
    const char *name = name_of(function);
    if (strcmp(name, "signal") != 0 && strcmp(name, "__sysv_signal") != 0) return false;
    lose_arguments(course, 0);
    run_unknown_code(course->analysis, &course->world);
    return true;
}

static bool takes(Value call, const char *parameters) {
    if (LLVMGetNumArgOperands(call) < strlen(parameters)) return false;
    for (unsigned i = 0; parameters[i]; i++)
        if (!is_scalar(operand(call, i)) || is_pointer(operand(call, i)) != (parameters[i] == 'p'))
            return false;
    return true;
}

static const Model *find_model(Value function) {
    static const Model *const tables[] = {models_of_markers, models_of_blocks,  models_of_strings,
                                          models_of_formats, models_of_streams, models_of_characters,
                                          models_of_bytes,   models_of_system};
    static const Model none;
    static Map found;
    const Model *model = map_get(&found, function);
    if (model) return model;
    const char *name = without_standard_prefix(name_of(function));
    model = &none;
    for (size_t i = 0; i < sizeof tables / sizeof *tables; i++)
        for (const Model *row = tables[i]; row->name; row++)
            if (model_is_for(row->name, name)) model = row;
    map_put(effort_arena(0), &found, function, (void *)model);
    return model;
}

static void call_declared(Course *course, Value function) {
    Value call = course->at;
    const Model *model = find_model(function);
    const Contract *contract = contract_of_call(call);
    bool is_libc = contract || !contract_named(name_of(function));
    if (model->apply && is_libc && takes(call, model->parameters)) {
        model->apply(course);
        return;
    }
    if (apply_allocator(course) || compute_number(course) || sets_signal_handler(course, function)) return;
    if (contract && !strcmp(contract->name, "qsort") && sort(course)) return;
    if (!strcmp(name_of(function), "atexit") && takes(call, "p") && register_handler(course)) return;
    if (contract)
        apply_contract(course, contract);
    else if (call_is_inert(call) || (LLVMGetIntrinsicID(function) && !passes_any_pointer(call)))
        lose_arguments(course, 0);
    else if (!strcmp(name_of(function), "exit"))
        course_abandon(course);
    else
        invoke_blindly(course);
}

void invoke_callee(Course *course) {
    Value called = LLVMGetCalledValue(course->at);
    Value function = callee_of(course->at);
    Routine *routine = function || LLVMIsAInlineAsm(called)
                           ? survey_routine(&course->analysis->survey, function)
                           : routine_pointed_to(course, course_pointer(course, called));
    if (routine && !contract_of_call(course->at))
        call_routine(course, routine);
    else if (function && (routine || LLVMIsDeclaration(function)))
        call_declared(course, function);
    else
        invoke_blindly(course);
    if (!world_binding(&course->world, course->at, 0)) course_yield_any(course);
}
