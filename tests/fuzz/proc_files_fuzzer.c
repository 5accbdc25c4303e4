/* The readers of /proc: first on anything, then on what the kernel writes for a name from the input. */
// sources: runtime/report/proc_files.c
#include "runtime/report/proc_files.h"
#include "tests/fuzz/harness.h"
#include "tools/common/words.h"

#include <string.h>

void fuzz(Input input) {
    const char *text = take_string(&input), *end = text + strlen(text);
    Mapping mapping = proc_mapping(text);
    assert(text <= mapping.permissions && mapping.permissions <= mapping.name && mapping.name <= end);
    uint64_t number = proc_task_flags(text);

    mapping = proc_mapping(formatted("%lx-%lx r-xp 00001000 fe:01 42        /%s", number, ~number, text));
    assert(mapping.begin == number && mapping.end == ~number && after_prefix(mapping.permissions, "r-xp "));
    assert(same_string(mapping.name + 1, text));
    assert(proc_task_flags(formatted("12 (%s) S 1 12 12 0 -1 %lu 120 0", text, ~number)) == ~number);
}
