/* MSAFE_OPTIONS. A later setting overrides whatever is accepted before it, and quotes keep any path whole. */
// sources: runtime/report/options.c
#include "runtime/report/environment.h"
#include "runtime/report/options.h"
#include "runtime/report/output.h"
#include "tests/fuzz/harness.h"
#include "tools/common/words.h"

#include <string.h>

static const char *variable;

const char *environment_find(const char *name) {
    return same_string(name, "MSAFE_OPTIONS") ? variable : NULL;
}

int output_write(int descriptor, const Text *text) {
    (void)descriptor;
    assert(text->length + 1 < text->capacity); /* the help is not cut short */
    return 0;
}

static void read_options(void *settings) {
    variable = settings;
    options = (Options){0};
    options_read();
}

void fuzz(Input input) {
    char *settings = take_string(&input);
    const char *refusal = refusal_of(read_options, settings);
    if (refusal) {
        assert(strstr(refusal, "MSAFE_OPTIONS: "));
    } else {
        refusal = refusal_of(read_options, formatted("%s:exitcode=77", settings));
        assert(!refusal && options.exitcode.set && options.exitcode.value == 77);
    }
    if (!*settings || strchr(settings, '\'')) return;
    refusal = refusal_of(read_options, formatted("suppressions='%s':symbolize=0", settings));
    assert(!refusal && same_string(options.suppressions, settings) && !options.symbolize);
}
