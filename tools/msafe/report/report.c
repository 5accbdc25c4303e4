/* tools/msafe/report/report.c: the steps from the command line to the exit status. */
#include "tools/msafe/report/report.h"

#include "tools/common/fail.h"
#include "tools/msafe/report/output.h"
#include "tools/msafe/shared/command_line.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { STATUS_NO_REPORT, STATUS_REPORTS, STATUS_BAD_LINES };

typedef struct {
    enum { AS_TEXT, AS_SARIF } format;
    uint64_t depth;
    Words roots;
} Settings;

static const Option table[] = {
    {"--format", "text|sarif", "text", SETS(set_choice, Settings, format), .help = "The form of the output"},
    {"--frames", "N", "1", SETS(set_number, Settings, depth), .least = 1, .most = 1000,
     .help = "Tell errors apart by this many frames, from the place in the summary outwards"},
    {"--root", "FOLDER", SETS(add_text, Settings, roots),
     .help = "Name sources from this folder, as those under the working one are. It may have wildcards, and "
             "may repeat"},
    {0},
};

static const Syntax syntax = {
    .name = "report",
    .forms = "[OPTION...] LOG...",
    .description =
        "Merges the logs that programs wrote under MSAFE_OPTIONS=log_json=FILE, and shows each distinct "
        "error once, the commonest first. A LOG is a file, - for stdin, or a folder with *.jsonl files below "
        "it.",
    .options = table,
    .statuses = "0 no report, 1 reports, 2 no report but lines that could not be read, 3 could not run.",
};

static void add_root(Words *roots, const char *spelling) {
    char *root = formatted("%s/", spelling);
    simplify_path(root);
    char *slash = strrchr(root, '/');
    if (!slash || slash == root) return;
    *slash = '\0';
    words_add(roots, root);
}

/* A log may name a folder as it was given, from the working one, or by its real path. */
static Words roots_of(Words given) {
    const char *here = get_current_dir_name(), *really_here = realpath(".", NULL);
    Words roots = {0};
    words_add(&given, ".");
    for (size_t i = 0; i < given.count; i++) {
        const char *root = given.at[i], *real = realpath(root, NULL);
        const char *spellings[] = {root, path_from(here, root), real ? real : path_from(really_here, root)};
        for (size_t j = 0; j < sizeof spellings / sizeof *spellings; j++) add_root(&roots, spellings[j]);
    }
    return roots;
}

int report_command(char *const *arguments) {
    Settings settings = {0};
    Words logs = command_line_read(&syntax, arguments, &settings);
    if (!logs.count) fail("no log given; see 'msafe report --help'");
    Merger merger = {.groups.depth = settings.depth, .roots = roots_of(settings.roots)};
    for (size_t i = 0; i < logs.count; i++) merge_logs(&merger, logs.at[i]);
    groups_sort(&merger.groups);
    for (size_t i = 0; i < merger.complaints.count; i++) caution("%s", merger.complaints.at[i]);

    int status = merger.bad_lines ? STATUS_BAD_LINES : STATUS_NO_REPORT;
    if (merger.groups.entry_count) status = STATUS_REPORTS;
    if (settings.format == AS_SARIF)
        print_groups_as_sarif(&merger, status);
    else
        print_groups_as_text(&merger);
    return status;
}
