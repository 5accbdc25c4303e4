/* tools/msafe/explain/collect.c: the real driver compiles each source, so the page shows what a build does.
 */
#include "tools/msafe/explain/collect.h"

#include "instrument/shared/flags.h"
#include "tools/common/fail.h"
#include "tools/common/installation.h"
#include "tools/msafe/explain/renumbering.h"
#include "tools/msafe/shared/compiler.h"
#include "tools/msafe/shared/terminal.h"

#include <errno.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

/* Ours come last, and so override the user's. The verdicts are final before any machine code is made. */
static Words command_for(const Source *source) {
    Words command = {0};
    words_add(&command, installation_driver());
    words_add_all(&command, source->flags.at, source->flags.count);
    words_add_all(&command, source->hardening.at, source->hardening.count);
    WORDS_ADD(&command, "-Xclang", "-mllvm", "-Xclang", formatted(PASS_OPTION, RECORDS_OPTION));
    WORDS_ADD(&command, "-fno-lto", "-gcolumn-info", "-gno-split-dwarf", "-w", "-Qunused-arguments", "-c",
              "-emit-llvm", "-o", "/dev/null", "-x", source->language, source->path);
    return command;
}

/* The bytes stay mapped, since the remarks point into them. */
static const char *map_output(int output, size_t *size) {
    *size = (size_t)lseek(output, 0, SEEK_END);
    const char *bytes = *size ? mmap(NULL, *size, PROT_READ, MAP_PRIVATE, output, 0) : "";
    if (bytes == MAP_FAILED) fail("cannot read the compiler's remarks: %s", strerror(errno));
    close(output);
    return bytes;
}

static void collect(Arena *arena, const Source *source, RemarkList *remarks) {
    int output = compiler_run(command_for(source), source);
    if (output < 0) fail("'%s' does not compile, so no page was written", source->path);
    size_t size = 0;
    const char *cursor = map_output(output, &size), *end = cursor + size;
    const char *own_path = path_from_here(path_from(source->folder, source->path));
    Renumberings renumberings = renumberings_in(arena, own_path);
    const char *spelling = NULL, *path = NULL;
    bool is_missing = false;
    while (cursor != end) {
        Remark remark = {.order = remarks->count};
        if (!remark_read(&cursor, end, &remark))
            fail("clang printed something else for '%s'; remove the flag that asks it to", source->path);
        if (!spelling || !same_string(spelling, remark.file)) {
            spelling = remark.file;
            const char *folder = path_from(source->folder, *remark.folder ? remark.folder : ".");
            path = *spelling ? path_from_here(path_from(folder, spelling)) : own_path;
            is_missing = access(path, R_OK) != 0;
        }
        unsigned line = is_missing ? true_line(renumberings, spelling, remark.line) : 0;
        remark.file = line ? own_path : path;
        if (line) remark.line = line;
        APPEND(arena, *remarks, remark);
    }
}

RemarkList collect_remarks(Arena *arena, SourceList sources) {
    RemarkList remarks = {0};
    FOR_EACH (source, sources) {
        progress_of_compiling((size_t)(source - sources.items), sources.count);
        collect(arena, source, &remarks);
    }
    progress_clear();
    return remarks;
}
