/* runtime/report/module.c: finds modules without the loader's lock. The loader knows where each was put; the
 * kernel knows its path, which stays right when the program has changed directory. */
#include "runtime/report/module.h"

#include "runtime/report/arena.h"

#include <dlfcn.h>
#include <link.h>
#include <string.h>
#include <sys/auxv.h>

typedef struct Mapping {
    uintptr_t begin, end;
    const char *path;
    struct Mapping *next;
} Mapping;

/* A line is "BEGIN-END PERMISSIONS OFFSET DEVICE INODE PATH", and only a path has a slash. */
static const Mapping *read_file_mappings(void) {
    size_t length;
    char *lines = arena_read_file("/proc/self/maps", &length);
    Mapping *mappings = NULL;
    for (const char *line; lines && (line = next_field(&lines, '\n'));) {
        Mapping mapping = {.path = strchr(line, '/'), .next = mappings};
        if (!mapping.path) continue;
        mapping.begin = next_number(&line, 16);
        line++;
        mapping.end = next_number(&line, 16);
        mappings = arena_take(sizeof *mappings);
        *mappings = mapping;
    }
    return mappings;
}

static void locate(Frame *frame, const Mapping *mappings) {
    struct dl_find_object found;
    if (_dl_find_object((void *)frame->pc, &found) != 0) return;
    const struct link_map *module = found.dlfo_link_map;
    frame->offset = frame->pc - module->l_addr;
    frame->module = *module->l_name ? module->l_name : (const char *)getauxval(AT_EXECFN);
    for (; mappings; mappings = mappings->next)
        if (frame->pc >= mappings->begin && frame->pc < mappings->end) frame->module = mappings->path;
}

void locate_modules(Report *report) {
    const Mapping *mappings = read_file_mappings();
    for (Stack *stack = report->stacks; stack < report->stacks + STACK_COUNT; stack++) {
        for (size_t i = 0; i < stack->depth; i++) locate(&stack->frames[i], mappings);
        /* A walk that leaves the last frame with a frame pointer may pick up words that are not code. */
        while (stack->depth > 1 && !stack->frames[stack->depth - 1].module) stack->depth--;
    }
}
