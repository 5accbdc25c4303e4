/* tools/msafe/main.c: the msafe command, for what is not compiling. */
#include "tools/common/fail.h"
#include "tools/common/help.h"
#include "tools/common/words.h"
#include "tools/msafe/check/check.h"
#include "tools/msafe/explain/explain.h"
#include "tools/msafe/report/report.h"
#include "tools/msafe/shared/command_line.h"

#include <llvm-c/Core.h>
#include <signal.h>
#include <stdio.h>

typedef struct {
    const char *name;
    int (*run)(char *const *arguments); /* they end in NULL; it returns the exit status */
    const char *summary;
} Subcommand;

static const Subcommand subcommands[] = {
    {"check", check_command, "Prove a program safe for all inputs, or show how it fails"},
    {"explain", explain_command, "Write a web page of the source, with what became of each access's check"},
    {"report", report_command, "Merge the JSON logs of test runs, and show each distinct error once"},
    {0},
};

static void print_help(void) {
    help_usage("msafe", "COMMAND [ARGUMENT...]\n--help | --version");
    help_paragraph("The tools of msafe, a memory-safety toolchain for C. To build a program with checks, use "
                   "msafe-cc in place of cc. Each command has a --help of its own.");
    help_heading("Commands");
    for (const Subcommand *command = subcommands; command->name; command++)
        help_entry(command->name, command->summary, NULL);
    help_heading("Options");
    help_entry("--help", "Print this text", NULL);
    help_entry("--version", "Print the versions of msafe and of the LLVM in use", NULL);
}

/* The library that was loaded may be a later release than the one that msafe was built on. */
static void print_version(void) {
    unsigned major = 0, minor = 0, patch = 0;
    LLVMGetVersion(&major, &minor, &patch);
    printf("msafe " MSAFE_VERSION " (LLVM %u.%u.%u)\n", major, minor, patch);
}

static int run(const Subcommand *command, char *const *arguments) {
    failure_status = STATUS_CANNOT_RUN;
    signal(SIGCHLD, SIG_DFL); /* if it were ignored, no child's status could be had */
    int status = command->run(arguments);
    finish_output();
    return status;
}

int main(int argc, char **argv) {
    if (argc < 2) fail("no command given; see 'msafe --help'");
    for (const Subcommand *command = subcommands; command->name; command++)
        if (same_string(argv[1], command->name)) return run(command, argv + 2);
    if (!is_one_of(argv[1], "--help|-h|--version")) fail("unknown command '%s'; see 'msafe --help'", argv[1]);
    if (argc > 2) fail("'%s' takes no argument; remove '%s'", argv[1], argv[2]);
    if (same_string(argv[1], "--version"))
        print_version();
    else
        print_help();
    finish_output();
    return 0;
}
