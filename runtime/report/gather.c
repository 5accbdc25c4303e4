/* runtime/report/gather.c: builds a Report from a Finding, and chooses the place that each stack is blamed
 * on. Every step may fail, and then leaves a report that says less. */
#include "runtime/report/gather.h"

#include "runtime/base/system.h"
#include "runtime/report/arena.h"
#include "runtime/report/environment.h"
#include "runtime/report/isolate.h"
#include "runtime/report/module.h"
#include "runtime/report/options.h"
#include "runtime/report/source.h"
#include "runtime/report/symbolize.h"
#include "runtime/report/unwind.h"
#include "runtime/shadow/shadow.h"
#include "runtime/thread.h"

#include <limits.h>
#include <string.h>

enum { SYMBOLIZE_SECONDS = 120, SOURCE_SECONDS = 10 };

/* Steps over a label's string, or returns null: the library that held the label may have been unloaded. */
static const char *after_string(const char *string) {
    for (; string && system_can_read(align_down((uintptr_t)string, sizeof(uint64_t))); string++)
        if (!*string) return string + 1;
    return NULL;
}

static Label parse_label(MsafeLabel text) {
    const char *function = after_string(text), *place = after_string(function);
    if (!after_string(place) || *text < '0' || *text > '0' + MSAFE_MEMBER)
        return (Label){.name = "", .function = "", .place = ""};
    return (Label){true, msafe_label_kind(text), text + 1, function, place};
}

static void recall_stack(TraceId id, Stack *stack) {
    Trace trace = trace_find(id);
    stack->thread = trace.thread;
    for (; stack->depth < trace.depth; stack->depth++)
        stack->frames[stack->depth].pc = trace.pcs[stack->depth] - 1;
}

static void recall_leak_stacks(const Leak *leaks, size_t count, Report *report) {
    for (size_t i = 0; i < count && i < MAX_LEAK_STACKS; i++)
        recall_stack(leaks[i].allocated, &report->stacks[STACK_OF_LEAK + i]);
}

static bool belongs_to_system(const char *path) {
    static const char *const directories[] = {"/usr/include/", "/usr/local/include/", "/usr/lib/",
                                              "/usr/lib64/",   "/usr/bin/../",        "/lib/",
                                              "/lib64/"};
    for (size_t i = 0; i < sizeof directories / sizeof *directories; i++)
        if (after_prefix(path, directories[i])) return true;
    return strstr(path, "/lib/clang/") != NULL;
}

/* How much a place looks like the user's own code, least first. */
typedef enum { IN_SYSTEM, IN_CODE_WITHOUT_SOURCE, IN_SYSTEM_HEADER, IN_OWN_SOURCE } Ownership;

static bool belongs_to_runtime(const Place *place) {
    return (place->function && after_prefix(place->function, "__msafe_")) ||
           (place->file && after_prefix(place->file, MSAFE_RUNTIME_SOURCES));
}

static Ownership ownership(const Frame *frame, const Place *place) {
    if (!frame->module || (place && belongs_to_runtime(place))) return IN_SYSTEM;
    if (belongs_to_system(frame->module)) return IN_SYSTEM;
    if (!place || !place->file) return IN_CODE_WITHOUT_SOURCE;
    return belongs_to_system(place->file) ? IN_SYSTEM_HEADER : IN_OWN_SOURCE;
}

static void assign_blame(Stack *stack) {
    Ownership best = IN_SYSTEM;
    for (const Frame *frame = stack->frames; frame < stack->frames + stack->depth; frame++) {
        const Place *place = frame->place;
        do {
            Ownership owner = ownership(frame, place);
            if (stack->blamed_frame && owner <= best) continue;
            best = owner;
            stack->blamed_frame = frame;
            stack->blamed_place = place;
        } while (place && (place = place->inlined_into));
    }
}

static void find_symbols(void *report) {
    locate_modules(report); /* again, now that there are descriptors to spare */
    symbolize(report);
}

static void find_source_lines(void *argument) {
    Report *report = argument;
    for (Stack *stack = report->stacks; stack < report->stacks + STACK_COUNT; stack++) {
        const Place *place = stack->blamed_place;
        size_t size = 0;
        const char *contents = place && place->line ? arena_read_file(place->file, &size) : NULL;
        if (contents)
            stack->source_line = source_find_line(contents, size, place->line, &stack->source_length);
    }
}

const Stack *gather_error_stack(const Finding *finding) {
    Report *report = arena_take(sizeof *report);
    unwind_stack(finding, &report->stacks[STACK_OF_ERROR]);
    isolate(find_symbols, report, SYMBOLIZE_SECONDS);
    return &report->stacks[STACK_OF_ERROR];
}

const Stack *gather_leak_stacks(const Leak *leaks, size_t count) {
    Report *report = arena_take(sizeof *report);
    recall_leak_stacks(leaks, count, report);
    isolate(find_symbols, report, SYMBOLIZE_SECONDS);
    return &report->stacks[STACK_OF_LEAK];
}

const Report *gather_report(const Finding *finding) {
    Report *report = arena_take(sizeof *report);
    report->finding = *finding;
    report->process = (int)SYSTEM_CALL(SYS_getpid);
    Text directory = arena_text(PATH_MAX);
    working_directory(&directory);
    report->directory = directory.bytes;
    report->label = parse_label(finding->object.label);

    report->stacks[STACK_OF_ERROR].thread = attached_thread ? attached_thread->number : UNKNOWN_THREAD;
    if (finding->leaks)
        recall_leak_stacks(finding->leaks, finding->leak_count, report);
    else
        unwind_stack(finding, &report->stacks[STACK_OF_ERROR]);
    if (finding->object.storage == STORAGE_HEAP) {
        recall_stack(finding->object.allocated, &report->stacks[STACK_OF_ALLOCATION]);
        if (finding->object.life == LIFE_FREED)
            recall_stack(finding->object.freed, &report->stacks[STACK_OF_FREE]);
    }

    locate_modules(report);
    report->lacks_symbolizer = options.symbolize;
    if (options.symbolize) isolate(find_symbols, report, SYMBOLIZE_SECONDS);
    for (StackRole role = 0; role < STACK_COUNT; role++) assign_blame(&report->stacks[role]);
    if (options.symbolize) isolate(find_source_lines, report, SOURCE_SECONDS);
    return report;
}
