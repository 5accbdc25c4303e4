/* static/paths/process.c: makes the globals and the entry's arguments, and drives constructors, the entry,
 * exit handlers and destructors. */
#include "static/paths/process.h"

#include "static/paths/facts.h"
#include "static/paths/frames.h"
#include "static/paths/heap.h"
#include "static/verify/host.h"

#include <string.h>

static Value entry_of(const Path *path) {
    return path->search->inquiry->request->entry;
}

static bool starts_at_main(const Path *path) {
    return strcmp(name_of(entry_of(path)), "main") == 0;
}

static RegionId region_of(const Path *path, Value global) {
    return (uintptr_t)map_get(&path->search->code->regions, global);
}

/* ---- Globals ---- */

static void add_region(Path *path, Value global, RegionKind kind, uint64_t size, uint64_t alignment) {
    RegionId id = region_create(path, kind, word(size), alignment, global)->id;
    map_put(&search_pool.arena, &path->search->code->regions, global, (void *)(uintptr_t)id);
}

static void add_variable(Path *path, Value global) {
    LLVMTargetDataRef layout = path->search->code->layout;
    if (LLVMIsDeclaration(global) && !is_standard_stream(global))
        add_region(path, global, REGION_SYMBOLIC, 0, 1);
    else
        add_region(path, global, global_has_own_bounds(global) ? REGION_GLOBAL : REGION_FOREIGN,
                   LLVMABISizeOfType(layout, LLVMGlobalGetValueType(global)),
                   greater(1, LLVMGetAlignment(global)));
}

static RegionId add_file(Path *path) {
    return region_create(path, REGION_FOREIGN, word(FILE_SIZE), 8, NULL)->id;
}

static void initialize(Path *path, Value global) {
    Content content = {0};
    if (is_standard_stream(global)) {
        RegionId file = strcmp(name_of(global), "stdin") == 0 ? path->search->standard_input : add_file(path);
        content_store(path, &content, word(0), start_of(file));
    } else if (!LLVMIsDeclaration(global)) {
        code_initialize(path, &content, 0, LLVMGetInitializer(global));
    }
    Region *region = region_to_change(path, region_of(path, global));
    if (region->kind == REGION_SYMBOLIC) return;
    region->content = content;
    region->read_only = LLVMIsGlobalConstant(global);
}

static bool is_llvm_list(Value global) {
    return starts_with(name_of(global), "llvm.");
}

/* What lies in a named section can be reached through the linker's symbols, and the loader calls what lies in
 * some of them. */
static void expose_sections(Path *path, LLVMModuleRef module) {
    FOR_GLOBALS (global, module) {
        const char *section = LLVMGetSection(global);
        if (!has_named_section(global) || is_llvm_list(global) || starts_with(section, "llvm.")) continue;
        region_expose(path, start_of(region_of(path, global)));
        if (*section == '.' && path->has_callbacks) region_suffer_unknown_code(path);
    }
}

static void make_globals(Path *path) {
    Search *search = path->search;
    LLVMModuleRef module = search->inquiry->program->module;
    FOR_FUNCTIONS (function, module) add_region(path, function, REGION_FUNCTION, 0, 1);
    FOR_GLOBALS (global, module)
        if (!is_llvm_list(global)) add_variable(path, global);
    search->global_count = path->region_count;
    search->code->callees = pool_allocate((search->global_count + 1) * sizeof(Callee));
    search->standard_input = add_file(path);
    FOR_GLOBALS (global, module)
        if (!is_llvm_list(global)) initialize(path, global);
    search->errno_region = region_create(path, REGION_FOREIGN, word(sizeof(int)), sizeof(int), NULL)->id;
    region_set_errno(path, number(32, 0));
    search->first_regions = path->regions;
    path->stamp = pool_stamp();
    expose_sections(path, module);
}

/* ---- Arguments ---- */

Datum process_new_string(Path *path, GivenKind kind, const char *name) {
    Datum length = path_input(path, range_between(64, 0, LONGEST_ARGUMENT), 0);
    Content bytes = path_input_bytes(path, 0, WITHOUT_NUL);
    Content text = {0};
    content_copy(path, &text, word(0), &bytes, word(0), length);
    path_record(path, (Given){.kind = kind, .name = name, .value = length, .text = text});
    Region *string = region_create(path, REGION_FOREIGN, add_bits(length, 1), 1, NULL);
    string->content = text;
    return start_of(string->id);
}

void process_bind_arguments(Path *path, Datum end) {
    Search *search = path->search;
    if (region_at(path, search->argv_region)->exposed_at) return;
    for (;; path_bound_instruction(path)) {
        uint32_t index = path->progress.arguments;
        Datum entry = add_bits(start_of(search->argv_region), 8 * (uint64_t)index);
        if (!decide(path, below(offset_of(entry), end)) || !decide(path, at_most(word(index), search->argc)))
            return;
        bool is_last = decide(path, equals_bits(search->argc, index));
        region_store(path, entry, is_last ? word(0) : process_new_string(path, GIVEN_ARGUMENT, NULL));
        path->progress.arguments++;
    }
}

static Datum argument_of_main(Path *path, unsigned position) {
    Search *search = path->search;
    if (position == 0) {
        search->argc = resized(path_input(path, range_between(32, 1, MOST_ARGUMENTS), 1), 64);
        return search->argc;
    }
    if (position > 1) return heap_anywhere(path);
    search->argv_region = path->region_count + 1;
    return start_of(region_create(path, REGION_FOREIGN, times(add_bits(search->argc, 1), 8), 8, NULL)->id);
}

static Datum argument_of_entry(Path *path, const Argument *parameter) {
    Value value = LLVMGetParam(entry_of(path), parameter->position);
    const char *name = POOL_PRINT("argument %u", parameter->position + 1U);
    Range any = range_top(parameter->width);
    if (parameter->copied) {
        Datum copy = frame_add_local(path, word(parameter->copied), 8, NULL);
        Content bytes = path_input_bytes(path, RESTS_ON_CALLER, 0);
        region_to_change(path, copy.region)->content = bytes;
        path_record(
            path, (Given){.kind = GIVEN_TEXT, .name = name, .value = word(parameter->copied), .text = bytes});
        return copy;
    }
    /* An integer may be an address too. */
    bool may_point = parameter->width == 64;
    Datum argument =
        datum_symbol(++path->progress.symbols, may_point ? RESTS_ON_CALLER : 0, any,
                     is_pointer(value) ? LOWEST_ADDRESS + ((uint64_t)parameter->position << 32) : 0);
    path_record(path, (Given){.kind = GIVEN_VALUE, .name = name, .value = argument});
    return argument;
}

static void enter_entry(Path *path) {
    Subroutine *subroutine = frame_subroutine(path, region_of(path, entry_of(path)));
    if (!subroutine) path_abandon(path, "the entry is written in assembly");
    if (!starts_at_main(path)) {
        region_expose_globals(path, true);
        path->outside_write_at = path->outside_free_at = ++path->clock;
        path->met_unknown_code = path->unrepeatable = true;
    }
    path->frame->next++;
    Frame *frame = frame_push(path, subroutine);
    if (LLVMIsFunctionVarArg(LLVMGlobalGetValueType(entry_of(path))))
        frame->variadic_area = heap_anywhere(path).region;
    FOR_EACH (parameter, subroutine->parameters.arguments)
        frame->slots[parameter->slot] =
            starts_at_main(path) ? resized(argument_of_main(path, parameter->position), parameter->width)
                                 : argument_of_entry(path, parameter);
}

/* ---- The order of calls ---- */

/* An errand without a function stands for the entry. */
static bool run_errands(Path *path, Datum *slots) {
    const Errand **errands = path->starters ? &path->starters : &path->finishers;
    if (!*errands) path_end(path);
    slots[DRIVEN_CALLEE] = (*errands)->function;
    *errands = (*errands)->next;
    if (slots[DRIVEN_CALLEE].width) return true;
    enter_entry(path);
    return false;
}

static uint64_t priority_of(Value list, unsigned index) {
    return LLVMConstIntGetZExtValue(operand(operand(list, index), 0));
}

/* Puts the functions of one of LLVM's lists before `later`: by rising priority, or in just the reverse order.
 */
static const Errand *listed_errands(Path *path, const char *name, bool reversed, const Errand *later) {
    Value global = LLVMGetNamedGlobal(path->search->inquiry->program->module, name);
    Value list = global ? LLVMGetInitializer(global) : NULL;
    unsigned count = list ? operand_count(list) : 0;
    Datum *sorted = pool_allocate((count + 1) * sizeof *sorted);
    for (unsigned i = 0; i < count; i++) {
        unsigned rank = 0;
        for (unsigned j = 0; j < count; j++)
            rank += priority_of(list, j) < priority_of(list, i) ||
                    (priority_of(list, j) == priority_of(list, i) && j < i);
        code_constant(path->search->code, operand(operand(list, i), 1), &sorted[rank]);
    }
    for (unsigned i = 0; i < count; i++)
        later = POOL_COPY(Errand, sorted[reversed ? i : count - 1 - i], later);
    return later;
}

/* The calls that libc and the code generator make of these are not followed. */
static void note_replacements(Path *path) {
    FOR_FUNCTIONS (function, path->search->inquiry->program->module) {
        if (replaces_block_function(function))
            path_leave_gap(path, "the compiler calls the program's own memcpy or the like");
        if (!replaces_allocator(function)) continue;
        path_leave_gap(path, "libc calls the program's own allocator");
        path->search->replaces_malloc |= strcmp(name_of(function), "malloc") == 0;
    }
}

void process_start(Path *path) {
    make_globals(path);
    note_replacements(path);
    path->starters = listed_errands(path, "llvm.global_ctors", false, POOL_COPY(Errand, .next = NULL));
    path->finishers = listed_errands(path, "llvm.global_dtors", true, NULL);
    frame_push_driver(path, &(Site){0}, run_errands, DRIVEN_STATE);
}

void process_exit(Path *path, const Site *site) {
    path->starters = NULL;
    frame_push_driver(path, site, run_errands, DRIVEN_STATE);
}
