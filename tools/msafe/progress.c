/* tools/msafe/progress.c: the cursor rests at the line's start, so that whatever is printed next covers it.
 */
#include "tools/msafe/progress.h"

#include "runtime/report/text.h"

#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

bool is_capable_terminal(int descriptor) {
    const char *terminal = getenv("TERM");
    return isatty(descriptor) && !(terminal && same_string(terminal, "dumb"));
}

static __attribute__((format(printf, 1, 2))) void show(const char *format, ...) {
    enum { NARROW_TERMINAL = 80 };
    if (!is_capable_terminal(STDERR_FILENO)) return;
    char bytes[NARROW_TERMINAL];
    Text line = text_in(bytes, sizeof bytes);
    va_list arguments;
    va_start(arguments, format);
    text_vformat(&line, format, arguments);
    va_end(arguments);
    fprintf(stderr, "%s\033[K\r", bytes);
}

void progress_of_compiling(size_t done, size_t files) {
    show("compiling %zu/%zu", done + 1, files);
}

void progress_of_method(const char *method, uint64_t steps_taken, uint64_t steps, const Claims *claims) {
    size_t settled = 0;
    FOR_EACH (claim, claims->all) settled += claim->standing != STANDING_UNPROVED;
    show("%s: %zu/%zu settled, %zu%% of its steps", method, settled, claims->all.count,
         steps_taken < steps ? steps_taken * 100 / steps : 100);
}

void progress_clear(void) {
    show("%s", "");
}
