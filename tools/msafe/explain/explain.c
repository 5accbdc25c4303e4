/* tools/msafe/explain/explain.c: the steps from the command line to the page. */
#include "tools/msafe/explain/explain.h"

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
    {"-o", "FILE", SETS(set_text, Settings, output),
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

static void open_output(const char *path, const Survey *survey) {
    FOR_EACH (file, survey->files)
        if (same_string(file->path, path_from_here(path)))
            fail("the page would replace the source '%s'; give -o another name", path);
    if (!freopen(path, "w", stdout)) fail("cannot write '%s': %s", path, strerror(errno));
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
    for (size_t i = 0; i < others.count; i++) caution("'%s' is not C source, and is left out", others.at[i]);

    Survey survey = survey_of(&arena, sources, collect_remarks(&arena, sources));
    if (settings.output && !same_string(settings.output, "-")) open_output(settings.output, &survey);
    page_print(&survey, for_clang);
    return 0;
}
