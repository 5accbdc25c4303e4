/* runtime/report/module.c: finds modules without the loader's lock. The loader knows where each was put; the
 * kernel knows its path, which stays right when the program has changed directory. */
#include "runtime/report/module.h"

#include "runtime/report/arena.h"
#include "runtime/report/proc_files.h"

#include <dlfcn.h>
#include <link.h>
#include <sys/auxv.h>

typedef struct MappedFile {
    Mapping mapping;
    struct MappedFile *next;
} MappedFile;

static const MappedFile *read_mapped_files(void) {
    size_t length;
    char *lines = arena_read_file("/proc/self/maps", &length);
    MappedFile *files = NULL;
    for (const char *line; lines && (line = next_field(&lines, '\n'));) {
        MappedFile file = {proc_mapping(line), files};
        if (file.mapping.name[0] != '/') continue;
        files = arena_take(sizeof *files);
        *files = file;
    }
    return files;
}

static void locate(Frame *frame, const MappedFile *files) {
    struct dl_find_object found;
    if (_dl_find_object((void *)frame->pc, &found) != 0) return;
    const struct link_map *module = found.dlfo_link_map;
    frame->offset = frame->pc - module->l_addr;
    frame->module = *module->l_name ? module->l_name : (const char *)getauxval(AT_EXECFN);
    for (; files; files = files->next)
        if (frame->pc >= files->mapping.begin && frame->pc < files->mapping.end)
            frame->module = files->mapping.name;
}

void locate_modules(Report *report) {
    const MappedFile *files = read_mapped_files();
    for (Stack *stack = report->stacks; stack < report->stacks + STACK_COUNT; stack++) {
        for (size_t i = 0; i < stack->depth; i++) locate(&stack->frames[i], files);
        /* A walk that leaves the last frame with a frame pointer may pick up words that are not code. */
        while (stack->depth > 1 && !stack->frames[stack->depth - 1].module) stack->depth--;
    }
}
