/* A line of a JSON log, which is refused with a cause or gives whole stacks; and roots that only shorten. */
// sources: tools/msafe/report/entry.c static/arena.c
// flags: -ljansson
#include "tests/fuzz/harness.h"
#include "tools/msafe/report/entry.h"

#include <string.h>

void fuzz(Input input) {
    const char *line = take_string(&input);
    const char *roots[] = {"/ci/*", take_string(&input)};
    Entry entry;
    const char *problem = entry_parse(&entry, line, strlen(line), (Words){roots, 2, 2});
    assert(problem ? *problem : entry.kind && entry.message);
    FOR_EACH (stack, entry.stacks) {
        assert(stack->blamed < stack->frames.count);
        FOR_EACH (frame, stack->frames) {
            const char *file = frame->location.file;
            assert(!file || (!strstr(file, "//") && !strstr(file, "/./")));
            assert(frame_text(&entry.arena, frame));
        }
    }
    entry_release(&entry);
}
