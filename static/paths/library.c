/* static/paths/library.c: finds a function's model, and stands in where there is none. */
#include "static/paths/library.h"

#include "static/paths/exits.h"
#include "static/paths/text.h"
#include "static/verify/modelled.h"

#include <string.h>

/* ---- Finding models ---- */

static const Model *model_named(const char *name) {
    for (const Model *const *table = model_tables; *table; table++)
        for (const Model *model = *table; model->name; model++)
            if (model_is_for(model->name, name)) return model;
    return NULL;
}

static const char *without_ending(const char *name, const char *ending) {
    size_t kept = strlen(name) - strlen(ending);
    return strlen(name) > strlen(ending) && strcmp(name + kept, ending) == 0
               ? POOL_PRINT("%.*s", (int)kept, name)
               : name;
}

/* The size that a fortified form adds comes last or before the format, but for the readers of streams. */
static const char *plain_name(const char *name) {
    const char *stem = without_ending(name, "_chk");
    if (stem != name && starts_with(stem, "__") && !starts_with(stem, "__fgets") &&
        !starts_with(stem, "__fread"))
        return stem + 2;
    return without_ending(name, "_unlocked");
}

const Model *library_model(Value function) {
    if (contract_named(name_of(function)) && !contract_of_function(function)) return NULL;
    return model_named(plain_name(without_standard_prefix(name_of(function))));
}

void library_call(Path *path, const Order *order, Value function, const Model *model) {
    Call call = {path, order, function, model && model->unit ? model->unit : 1, model ? model->variant : 0,
                 false};
    charge(8);
    bool fits = model && call_argument_count(&call) >= model->arguments;
    Datum result = fits ? model->run(&call) : call_without_model(&call);
    if (!call.left) frame_finish_call(path, &result, 1);
}

/* ---- Contracts and unknown code ---- */

/* A thread is run from its start to its end, which unknown code might not allow. */
static Datum run_unknown_code(Call *call) {
    Path *path = call->path;
    const Site *site = call->order->site;
    if (path->thread) path_abandon(path, "a thread calls unknown code");
    if (site->at &&
        (call_returns_twice(site->at) || calls(site->at, "swapcontext") || calls(site->at, "llvm.eh.")))
        path_abandon(path, "the program switches stacks");
    if (path->finishers) path_leave_gap(path, "unknown code may exit, and so run the exit handlers");
    for (size_t i = 0; i < call_argument_count(call); i++) region_expose(path, call_argument(call, i));
    region_suffer_unknown_code(path);
    judge_doubt_all(path, site,
                    call->function ? POOL_PRINT("what '%s' does is not known", name_of(call->function))
                                   : "what this code does is not known");
    if (!path->proviso && call_may_be_exit(path, call->order, call->function))
        path->proviso = call->function ? POOL_PRINT("only if '%s' returns", name_of(call->function))
                                       : "only if unknown code returns";
    return (Datum){0};
}

/* Returns how many bytes from `*pointer` on may be written. */
static Datum check_contracted(Call *call, const ContractAccess *access, Datum *pointer) {
    Path *path = call->path;
    *pointer = call_pointer(call, access->pointer);
    if (access->nullable && call_is_null(call, *pointer)) return word(0);
    Datum size = word(access->unit);
    if (access->length == LENGTH_ARGUMENT || access->length == LENGTH_AT_MOST)
        size = call_product(call, call_size(call, access->count), size);
    if (access->length == LENGTH_FIXED || access->length == LENGTH_ARGUMENT) {
        *pointer = call_touch(call, access->pointer, *pointer, size, access->writes);
        return size;
    }
    if (access->length == LENGTH_STRING && !access->writes) {
        call_read(call, access->pointer, *pointer, size);
        call_measure(call, (Subject){access->pointer, *pointer, .unit = access->unit, .tentative = true});
        return word(0);
    }
    *pointer = heap_locate(path, *pointer);
    Touch touched = {call->order->site, access->pointer, access->writes};
    bool fits = access->length == LENGTH_AT_MOST && judge_possible_access(path, touched, *pointer, size);
    if (!fits || call->order->site->member_bases)
        call_doubt(call, access->pointer, "how much the function touches is not known");
    return fits || !pointer->region ? size : word(ADDRESS_LIMIT);
}

Datum call_without_model(Call *call) {
    const Contract *contract = call->function ? contract_of_function(call->function) : NULL;
    size_t named = call->function ? LLVMCountParams(call->function) : 0;
    if (!contract || call_argument_count(call) < named) return run_unknown_code(call);
    if (call->path->thread) path_abandon(call->path, "a thread may wait for another");
    Datum pointers[CONTRACT_MAX_ACCESSES] = {0};
    Datum sizes[CONTRACT_MAX_ACCESSES] = {0};
    size_t count = 0;
    for (; count < CONTRACT_MAX_ACCESSES && contract->accesses[count].length != LENGTH_END; count++)
        sizes[count] = check_contracted(call, &contract->accesses[count], &pointers[count]);
    if (contract->flags & (CONTRACT_FOLLOWS_POINTERS | CONTRACT_KEEPS_POINTERS))
        return run_unknown_code(call);
    if (contract->flags & CONTRACT_NO_OVERLAP) call_doubt(call, NO_OPERAND, "the operands may overlap");
    for (size_t i = 0; i < count; i++) {
        if (contract->accesses[i].writes && !is_exactly(sizes[i], 0))
            region_forget(call->path, pointers[i], sizes[i]);
        bool is_stream = contract->accesses[i].length == LENGTH_FIXED && contract->accesses[i].unit == 1;
        if (contract->flags & CONTRACT_RETURNS_ARGUMENT || is_stream) region_expose(call->path, pointers[i]);
    }
    call->path->met_unknown_code = true;
    region_set_errno(call->path, any_value(call->path, 32));
    return (Datum){0};
}
