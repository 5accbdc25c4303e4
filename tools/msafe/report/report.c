/* tools/msafe/report/report.c: the steps from the command line to the exit status. */
#include "tools/msafe/report/report.h"

#include "tools/common/fail.h"
#include "tools/msafe/report/output.h"
#include "tools/msafe/shared/command_line.h"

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

static Words roots_of(Words given) {
    char *here = get_current_dir_name();
    Words roots = {0};
    if (here) words_add(&given, here);
    if (here) words_add(&given, path_from_here("."));
    for (size_t i = 0; i < given.count; i++) {
        char *root = formatted("%s", given.at[i]);
        for (size_t length = strlen(root); length && root[length - 1] == '/';) root[--length] = '\0';
        if (root[0] && root[0] != '/') words_add(&roots, path_from(here, root));
        if (root[0]) words_add(&roots, root);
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
