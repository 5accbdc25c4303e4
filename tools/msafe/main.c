/* tools/msafe/main.c: the msafe command, for what is not compiling. */
#include "tools/common/fail.h"
#include "tools/common/help.h"
#include "tools/common/words.h"
#include "tools/msafe/check.h"

#include <llvm-c/Core.h>
#include <stdio.h>

typedef struct {
    const char *name;
    int (*run)(char *const *arguments); /* they end in NULL; it returns the exit status */
    const char *summary;
} Subcommand;

static const Subcommand subcommands[] = {
    {"check", check_command, "Prove a program safe for all inputs, or show how it fails"},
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

int main(int argc, char **argv) {
    if (argc < 2) fail("no command given; see 'msafe --help'");
    for (const Subcommand *command = subcommands; command->name; command++)
        if (same_string(argv[1], command->name)) return command->run(argv + 2);
    if (!is_one_of(argv[1], "--help|-h|--version")) fail("unknown command '%s'; see 'msafe --help'", argv[1]);
    if (argc > 2) fail("'%s' takes no argument; remove '%s'", argv[1], argv[2]);
    if (same_string(argv[1], "--version"))
        print_version();
    else
        print_help();
    help_finish();
    return 0;
}
