/* What a symbolizer prints: first anything, then a true answer with a function and a file from the input. */
// sources: runtime/report/symbolize.c
#include "runtime/report/arena.h"
#include "runtime/report/environment.h"
#include "runtime/report/isolate.h"
#include "runtime/report/options.h"
#include "runtime/report/symbolize.h"
#include "tests/fuzz/harness.h"
#include "tools/common/words.h"

#include <string.h>

Options options = {.symbolizer = "/proc/self/exe"}; /* it must exist, but is never run */
static char *answer;

char *command_output(const char *const *arguments) {
    (void)arguments;
    return answer;
}

const char *environment_find(const char *name) {
    (void)name;
    return NULL;
}

void *arena_take(size_t size) {
    return scratch(size);
}

Text arena_text(size_t capacity) {
    return text_in(scratch(capacity), capacity);
}

/* Of the frames at 0x10 and 0x20. */
static const Frame *frames_from(char *output) {
    static Report report;
    Stack *stack = &report.stacks[STACK_OF_ERROR];
    *stack =
        (Stack){.frames = {{.module = "a", .offset = 0x10}, {.module = "a", .offset = 0x20}}, .depth = 2};
    answer = output;
    symbolize(&report);
    for (size_t i = 0; i < stack->depth; i++)
        for (const Place *place = stack->frames[i].place; place; place = place->inlined_into)
            assert(!place->line || (place->file && !strchr(place->file, '\n')));
    return stack->frames;
}

void fuzz(Input input) {
    frames_from(take_string(&input));
    const char *function = take_string(&input), *file = take_string(&input);
    if (strchr(function, '\n') || strchr(file, '\n')) return;
    const Frame *frames = frames_from(
        formatted("0x10\nf%s\n/%s:7:3\n\n0x20\ng\n/%s.c:9 (discriminator 2)\n", function, file, file));
    const Place *first = frames[0].place, *second = frames[1].place;
    assert(same_string(first->function + 1, function) && same_string(first->file + 1, file));
    assert(first->line == 7 && first->column == 3 && !first->inlined_into);
    assert(same_string(second->file, formatted("/%s.c", file)) && second->line == 9 && !second->column);
}
