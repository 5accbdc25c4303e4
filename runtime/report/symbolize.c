/* runtime/report/symbolize.c: runs a symbolizer once for each module. llvm-symbolizer and addr2line take the
 * same arguments and answer alike: a line with the address, then for each inlined function, innermost first,
 * a line with its name and a line with FILE:LINE[:COLUMN]. */
#include "runtime/report/symbolize.h"

#include "runtime/base/system.h"
#include "runtime/report/arena.h"
#include "runtime/report/environment.h"
#include "runtime/report/isolate.h"
#include "runtime/report/options.h"

#include <limits.h>
#include <string.h>
#include <unistd.h>

#define QUOTED(token) #token
#define VERSIONED(name, version) name "-" QUOTED(version)

enum { MAX_QUESTIONS = STACK_COUNT * MAX_FRAMES, FIXED_ARGUMENTS = 7 };

/* The frames of one module, and the command that asks about them. */
typedef struct {
    Frame *frames[MAX_QUESTIONS];
    size_t count;
    const char *arguments[FIXED_ARGUMENTS + MAX_QUESTIONS + 1];
} Query;

/* Removes a closing ":NUMBER" or ":?". */
static bool cut_number(char *location, unsigned *number) {
    char *colon = strrchr(location, ':');
    if (!colon) return false;
    const char *end = colon + 1;
    unsigned value = (unsigned)next_number(&end, 10);
    if (*end && strcmp(end, "?") != 0) return false;
    *number = value;
    *colon = '\0';
    return true;
}

/* Removes addr2line's closing " (discriminator NUMBER)". */
static void cut_remark(char *location) {
    char *opening = strrchr(location, '(');
    const char *end = opening && opening > location ? after_prefix(opening - 1, " (discriminator ") : NULL;
    if (!end) return;
    next_number(&end, 10);
    if (same_string(end, ")")) opening[-1] = '\0';
}

static Place *parse_place(const char *function, char *location) {
    Place *place = arena_take(sizeof *place);
    cut_remark(location);
    unsigned last = 0;
    cut_number(location, &last);
    if (cut_number(location, &place->line))
        place->column = last;
    else
        place->line = last;
    if (strcmp(function, "??") != 0) place->function = function;
    /* A bare name with no line comes from the symbol table, and does not show that there is source. */
    if (place->line || strchr(location, '/')) place->file = location;
    return place;
}

/* Returns whether there was an answer. */
static bool parse_answers(const Query *query, char *output) {
    size_t answered = 0;
    Place **tail = NULL;
    for (char *line; (line = next_field(&output, '\n'));) {
        const char *digits = after_prefix(line, "0x");
        if (digits && answered < query->count &&
            next_number(&digits, 16) == query->frames[answered]->offset) {
            tail = &query->frames[answered++]->place;
        } else if (*line && tail) {
            char *location = next_field(&output, '\n');
            if (!location) break;
            *tail = parse_place(line, location);
            tail = &(*tail)->inlined_into;
        }
    }
    return answered > 0;
}

static bool ask_program(Query *query, const char *path) {
    query->arguments[0] = path;
    return SYSTEM_CALL(SYS_access, path, X_OK) == 0 && parse_answers(query, command_output(query->arguments));
}

/* Relative entries of PATH are passed over: the program may be working among files that nobody trusts. */
static bool ask(Query *query, const char *program) {
    if (strchr(program, '/')) return ask_program(query, program);
    const char *search_path = environment_find("PATH");
    if (!search_path) search_path = "/usr/bin:/bin";
    Text directories = arena_text(strlen(search_path) + 1);
    text_add_raw(&directories, search_path);
    for (const char *directory; (directory = next_field(&directories.bytes, ':'));) {
        char bytes[PATH_MAX];
        Text path = text_in(bytes, sizeof bytes);
        text_add_raw(&path, directory);
        text_add_raw(&path, "/");
        text_add_raw(&path, program);
        if (*directory == '/' && ask_program(query, path.bytes)) return true;
    }
    return false;
}

static bool ask_any(Query *query) {
    if (options.symbolizer) return ask(query, options.symbolizer);
    return ask(query, MSAFE_LLVM_BINDIR "/llvm-symbolizer") ||
           ask(query, VERSIONED("llvm-symbolizer", MSAFE_LLVM_VERSION)) || ask(query, "llvm-symbolizer") ||
           ask(query, "addr2line");
}

static void add_question(Query *query, Frame *frame) {
    Text offset = arena_text(sizeof "0x0123456789abcdef");
    text_format(&offset, "0x%zx", frame->offset);
    query->arguments[FIXED_ARGUMENTS + query->count] = offset.bytes;
    query->frames[query->count++] = frame;
    frame->place = arena_take(sizeof *frame->place); /* asked about, even if no answer comes */
}

static void symbolize_module(Report *report, const char *module) {
    const char *const fixed[FIXED_ARGUMENTS] = {NULL,         "--addresses", "--functions", "--inlines",
                                                "--demangle", "-e",          module};
    Query *query = arena_take(sizeof *query);
    for (size_t i = 0; i < FIXED_ARGUMENTS; i++) query->arguments[i] = fixed[i];
    for (Stack *stack = report->stacks; stack < report->stacks + STACK_COUNT; stack++)
        for (Frame *frame = stack->frames; frame < stack->frames + stack->depth; frame++)
            if (frame->module && strcmp(frame->module, module) == 0) add_question(query, frame);
    if (ask_any(query)) report->lacks_symbolizer = false;
}

static bool is_main(const Frame *frame) {
    const Place *place = frame->place;
    while (place && place->inlined_into) place = place->inlined_into;
    return place && place->function && strcmp(place->function, "main") == 0;
}

/* What calls main is of no interest, and dropping it early usually spares a run for libc. */
static void end_at_main(Stack *stack) {
    size_t depth = stack->depth;
    while (depth && !is_main(&stack->frames[depth - 1])) depth--;
    if (depth) stack->depth = depth;
}

void symbolize(Report *report) {
    for (Stack *stack = report->stacks; stack < report->stacks + STACK_COUNT; stack++) {
        for (size_t i = 0; i < stack->depth; i++) {
            if (!stack->frames[i].module || stack->frames[i].place) continue;
            symbolize_module(report, stack->frames[i].module);
            for (StackRole role = 0; role < STACK_COUNT; role++) end_at_main(&report->stacks[role]);
        }
    }
}
