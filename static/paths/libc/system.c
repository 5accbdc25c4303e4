/* static/paths/libc/system.c: models of the environment, of the intrinsics that handle the stack, and of the
 * calls that stand in users' contracts. */
#include "static/paths/libc/models.h"
#include "static/paths/process.h"
#include "static/verify/host.h"
#include "static/verify/spec.h"

#include <errno.h>
#include <string.h>
#include <sys/mman.h>

/* ---- The environment ---- */

typedef struct Variable {
    const char *name;
    Datum value;
    const struct Variable *older;
} Variable;

static Datum model_getenv(Call *call) {
    Path *path = call->path;
    const char *name = call_known_text(call, 0);
    if (!name || path->met_unknown_code) return (Datum){0};
    for (const Variable *variable = path->progress.environment; variable; variable = variable->older)
        if (strcmp(variable->name, name) == 0) return variable->value;
    bool is_set = path_decide_named(path, POOL_PRINT("whether $%s is set", name), false);
    Datum value = is_set ? process_new_string(path, GIVEN_TEXT, POOL_PRINT("$%s", name)) : word(0);
    path->progress.environment = POOL_COPY(Variable, name, value, path->progress.environment);
    return value;
}

static Datum model_errno(Call *call) {
    return start_of(call->path->search->errno_region);
}

/* It has no effect on memory, and its result is a guess. */
static Datum model_harmless(Call *call) {
    (void)call;
    return (Datum){0};
}

static Datum model_time(Call *call) {
    Datum now = path_guess(call->path, range_between(64, 0, INT64_MAX));
    if (!call_is_null(call, call_pointer(call, 0))) call_store(call, 0, call_pointer(call, 0), now);
    return now;
}

/* Only fresh private memory is followed. To unmap it is left to unknown code. */
static Datum model_mmap(Call *call) {
    enum { PAGE_ALIGNMENT = 4096 };
    if (!is_exactly(call_int(call, 2), PROT_READ | PROT_WRITE) ||
        !is_exactly(call_int(call, 3), MAP_PRIVATE | MAP_ANONYMOUS) ||
        !call_is_null(call, call_pointer(call, 0)))
        return call_without_model(call);
    Datum size = call_size(call, 1);
    if (decide(call->path, equals_bits(size, 0))) return call_refuse(call, EINVAL, word(-1));
    if (decide(call->path, below(word(ADDRESS_LIMIT), size))) return call_refuse(call, ENOMEM, word(-1));
    if (call_fails(call)) return word(-1);
    Region *mapping = region_create(call->path, REGION_FOREIGN, size, PAGE_ALIGNMENT, NULL);
    mapping->content = (Content){0};
    return start_of(mapping->id);
}

static Datum model_munmap(Call *call) {
    Datum mapping = heap_locate(call->path, call_pointer(call, 0));
    const Region *region = mapping.region ? region_at(call->path, mapping.region) : NULL;
    if (!region || region->kind != REGION_FOREIGN || !is_exactly(offset_of(mapping), 0) ||
        !is_same(region->size, call_size(call, 1)))
        return call_without_model(call);
    region_set_life(call->path, mapping.region, LIFE_OVER, call_instruction(call));
    return int_result(0);
}

/* ---- The stack ---- */

/* The offsets say that the registers are used up, so that every argument is looked for in the one area. */
static Datum model_va_start(Call *call) {
    enum { INTEGER_REGISTERS_END = 48, VECTOR_REGISTERS_END = 176 };
    Path *path = call->path;
    Datum list = call_write(call, 0, call_pointer(call, 0), word(VA_LIST_BYTES));
    region_store(path, list, word((uint64_t)VECTOR_REGISTERS_END << 32 | INTEGER_REGISTERS_END));
    region_store(path, add_bits(list, 8), start_of(path->frame->variadic_area));
    region_store(path, add_bits(list, 16), word(0));
    return word(0);
}

static Datum model_va_copy(Call *call) {
    Datum from = call_read(call, 1, call_pointer(call, 1), word(VA_LIST_BYTES));
    region_copy(call->path, call_write(call, 0, call_pointer(call, 0), word(VA_LIST_BYTES)), from,
                word(VA_LIST_BYTES));
    return word(0);
}

static Datum model_save_stack(Call *call) {
    return word(call->path->frame->last_local);
}

static Datum model_restore_stack(Call *call) {
    Datum saved = call_pointer(call, 0);
    if (!is_known(saved)) path_abandon(call->path, "the program switches stacks");
    frame_drop_locals(call->path, saved.bits, call_instruction(call));
    return word(0);
}

/* ---- Users' contracts ---- */

static Datum model_violated(Call *call) {
    const char *condition = call_known_text(call, 0);
    judge_call(call->path, call->order->site, truth(false),
               (Fault){.kind = KIND_WILD_ACCESS,
                       .text = POOL_PRINT("the call does not meet the requirement '%s'",
                                          condition ? condition : "")});
    return word(0);
}

static Datum model_impossible(Call *call) {
    path_assume(call->path, truth(false));
    return word(0);
}

static Datum model_any(Call *call) {
    return path_named_input(call->path, "any()", range_top(64), 0);
}

/* Any bytes are some that are not zero, then perhaps a zero and any others; so their length is one symbol. */
static Datum model_modifies(Call *call) {
    Path *path = call->path;
    Datum size = call_size(call, 1);
    Datum to = call_write(call, 0, call_pointer(call, 0), size);
    Datum length = path_input(path, range_between(64, 0, ADDRESS_LIMIT), 0);
    Content plain = path_input_bytes(path, 0, WITHOUT_NUL);
    Content bytes = path_input_bytes(path, RESTS_ON_CALLER, 0);
    path_assume(path, at_most(length, size));
    content_copy(path, &bytes, word(0), &plain, word(0), length);
    content_store(path, &bytes, length, number(8, 0));
    path->unrepeatable = true;
    region_write(path, to, &bytes, word(0), size);
    return word(0);
}

typedef enum { ASKS_OFFSET, ASKS_ROOM, ASKS_TERMINATED, ASKS_LENGTH } Attribute;

static Datum model_attribute(Call *call) {
    Path *path = call->path;
    Datum pointer = heap_locate(path, call_pointer(call, 0));
    if (!pointer.region)
        return call->variant == ASKS_ROOM || call->variant == ASKS_TERMINATED ? word(0) : (Datum){0};
    const Region *region = region_at(path, pointer.region);
    if (region->kind == REGION_SYMBOLIC || (region->kind == REGION_HEAP && region->exposed_at))
        return (Datum){0};
    if (call->variant == ASKS_OFFSET) return offset_of(pointer);
    Datum room = heap_room(path, pointer);
    if (call->variant == ASKS_ROOM) return room;
    Scanned scanned = call_measure(call, (Subject){.operand = NO_OPERAND, .pointer = pointer, .limit = room});
    if (call->variant == ASKS_LENGTH)
        return scanned.stop.width || scanned.guessed ? scanned.length : (Datum){0};
    return scanned.guessed ? any_value(path, 1) : truth(scanned.stop.width);
}

const Model system_models[] = {
    {"getenv", model_getenv, 1, 0, 0},
    {"__errno_location", model_errno, 0, 0, 0},
    {"srand", model_harmless, 0, 0, 0},
    {"srandom", model_harmless, 0, 0, 0},
    {"clock", model_harmless, 0, 0, 0},
    {"getpid", model_harmless, 0, 0, 0},
    {"time", model_time, 1, 0, 0},
    {"mmap", model_mmap, 6, 0, 0},
    {"munmap", model_munmap, 2, 0, 0},
    {"llvm.va_start.", model_va_start, 1, 0, 0},
    {"llvm.va_copy.", model_va_copy, 2, 0, 0},
    {"llvm.stacksave.", model_save_stack, 0, 0, 0},
    {"llvm.stackrestore.", model_restore_stack, 1, 0, 0},
    {SPEC_VIOLATED, model_violated, 1, 0, 0},
    {SPEC_IMPOSSIBLE, model_impossible, 0, 0, 0},
    {SPEC_ANY, model_any, 0, 0, 0},
    {SPEC_MODIFIES, model_modifies, 2, 0, 0},
    {SPEC_OFFSET, model_attribute, 1, 0, ASKS_OFFSET},
    {SPEC_ALLOC, model_attribute, 1, 0, ASKS_ROOM},
    {SPEC_TERMINATED, model_attribute, 1, 0, ASKS_TERMINATED},
    {SPEC_LENGTH, model_attribute, 1, 0, ASKS_LENGTH},
    {0},
};
