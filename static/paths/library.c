/* static/paths/library.c: finds a function's model, gives models their tools, and stands in where there is
 * none. */
#include "static/paths/library.h"

#include "static/paths/exits.h"
#include "static/paths/frames.h"

#include <string.h>

/* ---- Finding models ---- */

static const Model *model_named(const char *name) {
    static const Model *const tables[] = {block_models, string_models,  number_models,
                                          print_models, scan_models,    stream_models,
                                          file_models,  control_models, system_models};
    for (size_t i = 0; i < sizeof tables / sizeof *tables; i++)
        for (const Model *model = tables[i]; model->name; model++) {
            bool is_prefix = model->name[strlen(model->name) - 1] == '.';
            if (is_prefix ? starts_with(name, model->name) : strcmp(name, model->name) == 0) return model;
        }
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
    if (starts_with(name, "__isoc99_") || starts_with(name, "__isoc23_")) return name + strlen("__isoc99_");
    const char *stem = without_ending(name, "_chk");
    if (stem != name && starts_with(stem, "__") && !starts_with(stem, "__fgets") &&
        !starts_with(stem, "__fread"))
        return stem + 2;
    return without_ending(name, "_unlocked");
}

const Model *library_model(Value function) {
    if (contract_named(name_of(function)) && !contract_of_function(function)) return NULL;
    return model_named(plain_name(name_of(function)));
}

static const Passing *passing_of(const Call *call) {
    return call->order->detail;
}

void library_call(Path *path, const Order *order, Value function, const Model *model) {
    Call call = {path, order, function, model && model->unit ? model->unit : 1, model ? model->variant : 0,
                 false};
    charge(8);
    bool fits = model && passing_of(&call)->arguments.count >= model->arguments;
    Datum result = fits ? model->run(&call) : call_without_model(&call);
    if (!call.left) frame_finish_call(path, &result, 1);
}

/* ---- Arguments ---- */

static Datum argument(const Call *call, unsigned index) {
    return *frame_slot(call->path->frame, passing_of(call)->arguments.items[index].slot);
}

Datum call_pointer(const Call *call, unsigned index) {
    return resized(argument(call, index), 64);
}

Datum call_size(const Call *call, unsigned index) {
    return datum_without_region(call_pointer(call, index));
}

Datum call_int(const Call *call, unsigned index) {
    return resized(argument(call, index), 32);
}

bool call_is_null(Call *call, Datum pointer) {
    return !pointer.region && decide(call->path, equals_bits(pointer, 0));
}

bool call_result_is_used(const Call *call) {
    return !call->order->site->at || LLVMGetFirstUse(call->order->site->at);
}

Datum call_product(Call *call, Datum a, Datum b) {
    return decide(call->path, datum_overflows(OP_MUL, VIEW_UNSIGNED, a, b)) ? word(SIZE_MAX)
                                                                            : datum_apply(OP_MUL, a, b);
}

bool call_fails(Call *call) {
    Path *path = call->path;
    if (!call_result_is_used(call) || !path_decide_rare(path)) return false;
    path_speculate(path);
    region_set_errno(path, any_value(path, 32));
    return true;
}

Datum call_refuse(Call *call, int error, Datum result) {
    region_set_errno(call->path, int_result(error));
    return result;
}

unsigned call_format_position(const Call *call) {
    LLVMTypeRef type = LLVMGlobalGetValueType(call->function);
    return LLVMCountParamTypes(type) - (LLVMIsFunctionVarArg(type) ? 1 : 2);
}

Variadics call_variadics(Call *call) {
    enum { STACK_CURSOR = 8 };
    unsigned after = call_format_position(call) + 1;
    if (LLVMIsFunctionVarArg(LLVMGlobalGetValueType(call->function)))
        return (Variadics){frame_variadic_area(call->path, call->order), (int)after};
    Datum cursor = call_read(call, NO_OPERAND, add_bits(call_pointer(call, after), STACK_CURSOR), word(8));
    return (Variadics){region_load(call->path, cursor, 8), NO_OPERAND};
}

Datum variadics_take(Call *call, Variadics *variadics, unsigned width) {
    Datum place = call_read(call, NO_OPERAND, variadics->next, word(8));
    variadics->next = add_bits(variadics->next, 8);
    variadics->operand += variadics->operand != NO_OPERAND;
    return region_load(call->path, place, width / 8);
}

/* ---- Memory ---- */

static Datum touch(Call *call, int operand, Datum pointer, Datum size, bool writes) {
    const Site *site = call->order->site;
    for (size_t i = 0; site->member_bases && i < site->claims.count; i++) {
        Claim *claim = &site->claims.items[i];
        if (claim->kind == CLAIM_MEMBER && claim->member.operand == operand)
            judge_member(call->path, claim, pointer, size,
                         *frame_slot(call->path->frame, site->member_bases[i]));
    }
    return judge_access(call->path, (Touch){site, operand, writes}, pointer, size);
}

Datum call_read(Call *call, int operand, Datum pointer, Datum size) {
    return touch(call, operand, pointer, size, false);
}

Datum call_write(Call *call, int operand, Datum pointer, Datum size) {
    return touch(call, operand, pointer, size, true);
}

void call_store(Call *call, int operand, Datum pointer, Datum value) {
    region_store(call->path, call_write(call, operand, pointer, word(value.width / 8)), value);
}

void call_deliver(Call *call, int operand, Datum pointer, Content *bytes, Datum size) {
    region_write(call->path, call_write(call, operand, pointer, size), bytes, word(0), size);
}

void call_doubt(Call *call, int operand, const char *reason) {
    judge_doubt(call->path, (Touch){call->order->site, operand, false}, reason);
    FOR_EACH (claim, call->order->site->claims)
        if (claim->kind == CLAIM_MEMBER && claim->member.operand == operand)
            judge_doubt_all(call->path, &(Site){.claims = {claim, 1}}, reason);
}

/* A copy onto itself changes nothing, and is allowed. */
void call_require_apart(Call *call, Datum to, Datum to_size, Datum from, Datum from_size) {
    Path *path = call->path;
    if (!to.region || !from.region) return;
    if (to.region != from.region) {
        const Region *a = region_at(path, to.region);
        const Region *b = region_at(path, from.region);
        if (a->exposed_at && b->exposed_at && (a->kind == REGION_SYMBOLIC || b->kind == REGION_SYMBOLIC))
            call_doubt(call, NO_OPERAND, "the source and the destination may overlap");
        return;
    }
    Datum apart = both(at_most(to_size, minus(from, to)), at_most(from_size, minus(to, from)));
    judge_call(path, call->order->site, either(equals(to, from), apart),
               (Fault){.kind = KIND_PARAM_OVERLAP,
                       .text = "the source and the destination overlap",
                       .pointer = to,
                       .size = minus(to, from)});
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
    for (size_t i = 0; i < passing_of(call)->arguments.count; i++) region_expose(path, argument(call, i));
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
        *pointer = touch(call, access->pointer, *pointer, size, access->writes);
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
    if (!contract || passing_of(call)->arguments.count < named) return run_unknown_code(call);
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
