/* static/paths/frames.c: calls and returns. */
#include "static/paths/frames.h"

#include "static/paths/facts.h"
#include "static/paths/heap.h"
#include "static/paths/library.h"

#include <string.h>

static size_t frame_size(const Subroutine *subroutine) {
    return sizeof(Frame) + subroutine->slot_count * sizeof(Datum);
}

static Frame *new_frame(Subroutine *subroutine) {
    Frame *frame = subroutine->spare_frames;
    if (!frame) return pool_allocate(frame_size(subroutine));
    subroutine->spare_frames = frame->caller;
    return frame;
}

Frame *frame_copy(const Frame *frame, Stamp owner) {
    Frame *copy = memcpy(new_frame(frame->subroutine), frame, frame_size(frame->subroutine));
    copy->owner = owner;
    return copy;
}

/* A call is a round that input decides if the path has forked since the same function was last entered. */
static uint32_t decided_depth(Path *path, const Subroutine *subroutine) {
    enum { LONGEST_CYCLE = 8 };
    const Frame *frame = path->frame;
    for (int i = 0; frame && path->decisions && i < LONGEST_CYCLE; i++, frame = frame->caller) {
        if (frame->subroutine != subroutine) continue;
        if (frame->decisions_before == path->decisions) return frame->decided_depth;
        path_bound(path, frame->decided_depth + 1);
        return frame->decided_depth + 1;
    }
    return 0;
}

Frame *frame_push(Path *path, Subroutine *subroutine) {
    enum { MAX_DEPTH = 200000 };
    uint32_t depth = path->frame ? path->frame->depth + 1 : 0;
    if (depth > MAX_DEPTH) path_abandon(path, "a recursion goes too deep");
    uint32_t decided = decided_depth(path, subroutine);
    Frame *frame = new_frame(subroutine);
    *frame = (Frame){.subroutine = subroutine,
                     .next = subroutine->orders,
                     .caller = path->frame,
                     .owner = path->stamp,
                     .entered_at = ++path->clock,
                     .depth = depth,
                     .decisions_before = path->decisions,
                     .decided_depth = decided};
    charge(6);
    return path->frame = frame;
}

void frame_pop(Path *path, Value at) {
    Frame *frame = path->frame;
    for (RegionId local = frame->last_local; local; local = region_at(path, local)->older_local)
        region_set_life(path, local, LIFE_OVER, at);
    path->frame =
        frame->caller->owner == path->stamp ? frame->caller : frame_copy(frame->caller, path->stamp);
    frame->caller = frame->subroutine->spare_frames;
    frame->subroutine->spare_frames = frame;
}

Datum frame_add_local(Path *path, Datum size, uint64_t alignment, Value at) {
    Region *local = region_create(path, REGION_LOCAL, size, alignment, at);
    local->older_local = path->frame->last_local;
    return start_of(path->frame->last_local = local->id);
}

void frame_drop_locals(Path *path, RegionId kept, Value at) {
    for (RegionId *last = &path->frame->last_local; *last > kept; *last = region_at(path, *last)->older_local)
        region_set_life(path, *last, LIFE_OUT_OF_SCOPE, at);
}

/* ---- Calls ---- */

static Callee *callee_at(Path *path, RegionId id) {
    Code *code = path->search->code;
    Callee *callee = &code->callees[id];
    if (callee->examined) return callee;
    Value function = region_at(path, id)->made_at;
    callee->examined = true;
    if (LLVMIsDeclaration(function))
        callee->model = library_model(function);
    else if (!function_attribute(function, FUNCTION_INDEX, "naked"))
        callee->subroutine = code_decode(code, function);
    return callee;
}

Subroutine *frame_subroutine(Path *path, RegionId function) {
    return callee_at(path, function)->subroutine;
}

static Datum argument_of(const Frame *frame, const Argument *argument) {
    return *frame_slot(frame, argument->slot);
}

Datum frame_variadic_area(Path *path, const Order *order) {
    const Passing *passing = order->detail;
    Datum area = start_of(region_create(path, REGION_FOREIGN, word(passing->area_size), 16, NULL)->id);
    for (size_t i = passing->named; i < passing->arguments.count; i++) {
        const Argument *argument = &passing->arguments.items[i];
        Datum value = argument_of(path->frame, argument);
        Datum place = add_bits(area, argument->area_offset);
        if (argument->copied)
            region_copy(path, place, heap_locate(path, value), word(argument->copied));
        else
            region_store(path, place, resized(value, (value.width + 7) & -8));
    }
    return area;
}

/* A call through the wrong type leaves a parameter with whatever its register held. */
static void enter(Path *path, const Order *order, Subroutine *subroutine) {
    const Passing *passing = order->detail;
    size_t count = subroutine->parameters.arguments.count;
    Datum values[count + 1];
    memset(values, 0, sizeof values);
    for (size_t i = 0; i < passing->arguments.count || i < count; i++) {
        const Argument *argument = i < passing->arguments.count ? &passing->arguments.items[i] : NULL;
        const Argument *parameter = i < count ? &subroutine->parameters.arguments.items[i] : NULL;
        Datum value = argument ? argument_of(path->frame, argument) : (Datum){0};
        if (argument && argument->copied)
            value = judge_access(path, (Touch){order->site, argument->position, false}, value,
                                 word(argument->copied));
        if (!parameter) continue;
        if (!argument || value.width < parameter->width || argument->copied != parameter->copied) {
            judge_doubt(path, (Touch){order->site, NO_OPERAND, false},
                        "the arguments do not match the function's");
            value = parameter->copied ? heap_anywhere(path) : any_value(path, parameter->width);
        }
        values[i] = resized(value, parameter->width);
    }
    bool variadic = LLVMIsFunctionVarArg(LLVMGlobalGetValueType(subroutine->function));
    RegionId area = variadic ? frame_variadic_area(path, order).region : 0;
    Frame *frame = frame_push(path, subroutine);
    frame->variadic_area = area;
    for (size_t i = 0; i < count; i++) {
        const Argument *parameter = &subroutine->parameters.arguments.items[i];
        Datum *slot = &frame->slots[parameter->slot];
        *slot = parameter->copied ? frame_add_local(path, word(parameter->copied), 8, order->site->at)
                                  : values[i];
        if (parameter->copied) region_copy(path, *slot, values[i], word(parameter->copied));
    }
}

/* Returns no region for unknown code. */
static RegionId find_function(Path *path, const Order *order) {
    if (order->a == NO_SLOT) return 0;
    Datum pointer = *frame_slot(path->frame, order->a);
    Datum target = pointer.region ? pointer : heap_locate(path, pointer);
    RegionKind kind = target.region ? region_at(path, target.region)->kind : REGION_GLOBAL;
    if (kind == REGION_FUNCTION && is_exactly(offset_of(target), 0)) return target.region;
    if (kind == REGION_SYMBOLIC || kind == REGION_FOREIGN ||
        (path->met_unknown_code && !is_exactly(target, 0))) {
        path->has_callbacks = true;
        return 0;
    }
    bool is_null = is_exactly(target, 0);
    judge_call(
        path, order->site, truth(false),
        (Fault){.kind = is_null ? KIND_NULL_DEREFERENCE : KIND_WILD_ACCESS,
                .text = is_null ? "call through a null pointer" : "call of something that is no function"});
    return 0;
}

void frame_call(Path *path, const Order *order) {
    RegionId function = find_function(path, order);
    const Callee *callee = function ? callee_at(path, function) : &(Callee){0};
    if (callee->subroutine)
        enter(path, order, callee->subroutine);
    else
        library_call(path, order, function ? region_at(path, function)->made_at : NULL, callee->model);
}

void frame_finish_call(Path *path, const Datum *results, size_t count) {
    Frame *frame = path->frame;
    const Passing *passing = frame->next->detail;
    for (size_t i = 0; i < passing->result_count; i++) {
        unsigned width = passing->result_widths[i];
        frame->slots[frame->next->result + i] =
            i < count && results[i].width ? resized(results[i], width) : any_value(path, width);
    }
    frame->next++;
}

/* The frame's memory is not used again before the next call. */
void frame_return(Path *path, const Order *order) {
    const Datum *results = frame_slot(path->frame, order->a);
    frame_pop(path, order->site->at);
    frame_finish_call(path, results, order->number);
}

/* ---- Drivers ---- */

Datum *frame_push_driver(Path *path, const Site *site, Driver *driver, size_t slot_count) {
    static const Edge back_to_start;
    static const uint8_t result_width = 64;
    static Argument arguments[] = {{.slot = DRIVEN_ARGUMENTS, .width = 64},
                                   {.slot = DRIVEN_ARGUMENTS + 1, .width = 64},
                                   {.slot = DRIVEN_ARGUMENTS + 2, .width = 64}};
    static const Passing passing = {{arguments, 3, 3}, 3, 0, 1, &result_width};
    Site *own =
        POOL_COPY(Site, .at = site->at, .claims = site->claims, .serial = site->serial, .reached = true);
    const Order orders[] = {
        {DO_DRIVE, .detail = driver, .site = own},
        {DO_CALL, .result = DRIVEN_RESULT, .a = DRIVEN_CALLEE, .detail = &passing, .site = own},
        {DO_JUMP, .detail = &back_to_start, .site = own}};
    Frame *frame = frame_push(
        path, POOL_COPY(Subroutine, .orders = pool_copy(orders, sizeof orders), .slot_count = slot_count));
    for (size_t i = DRIVEN_CALLEE; i < slot_count; i++) frame->slots[i] = word(0);
    return frame->slots;
}

bool frame_leave_driver(Path *path, Datum result) {
    frame_pop(path, NULL);
    frame_finish_call(path, &result, 1);
    return false;
}
