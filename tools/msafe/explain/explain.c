/* tools/msafe/explain/explain.c: the steps from the command line to the page. */
#include "tools/msafe/explain/explain.h"

#include "instrument/shared/excerpt.h"
#include "tools/common/fail.h"
#include "tools/msafe/explain/collect.h"
#include "tools/msafe/explain/page.h"
#include "tools/msafe/shared/command_line.h"
#include "tools/msafe/shared/database.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

typedef struct {
    const char *output, *database; /* may be null */
} Settings;

static const Option table[] = {
    {"-o", "FILE", SETS(set_text, Settings, output), .may_touch_value = true,
     .help = "Write the page to this file, and not to stdout"},
    {"-p", "PATH", SETS(set_text, Settings, database), .help = DATABASE_HELP},
    {0},
};

static const Syntax syntax = {
    .name = "explain",
    .forms = SOURCE_FORMS,
    .description =
        "Compiles C as msafe-cc would with these flags, and writes one self-contained HTML page: the "
        "source, with each access marked proved, merged, hoisted or checked and the reason, and totals by "
        "function.",
    .options = table,
    .statuses = "0 the page is written, 3 could not run.",
    .takes_compiler_flags = true,
};

/* A slip after -o must not cost a source. */
static void require_replaceable(const char *path) {
    const char *extension = strrchr(path, '.');
    size_t size = 0;
    const char *text = extension && is_one_of(extension, ".html|.htm") ? NULL : excerpt_file(path, &size);
    if (size && !after_prefix(text, "<!DOCTYPE html>"))
        fail("the page would replace '%s', which is no page; give -o another name", path);
}

int explain_command(char *const *arguments) {
    Settings settings = {0};
    Arena arena = {0};
    Words for_clang = command_line_read(&syntax, arguments, &settings);
    Compilation given = compilation_parse(&arena, for_clang, NULL);
    SourceList sources =
        settings.database ? database_sources(&arena, settings.database, &given) : given.sources;
    Words others = {0};
    sources = c_sources(&arena, sources, &others);
    if (!sources.count) fail("no C source to explain; see 'msafe explain --help'");
    if (!settings.output && isatty(STDOUT_FILENO)) fail("the page is HTML; name a file for it with -o");
    const char *file = settings.output && !same_string(settings.output, "-") ? settings.output : NULL;
    if (file) require_replaceable(file);
    for (size_t i = 0; i < others.count; i++) caution("'%s' is not C source, and is left out", others.at[i]);

    Survey survey = survey_of(&arena, sources, collect_remarks(&arena, sources));
    if (file && !freopen(file, "w", stdout)) fail("cannot write '%s': %s", file, strerror(errno));
    page_print(&survey, for_clang);
    return 0;
}
