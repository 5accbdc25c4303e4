/* tools/msafe/main.c: the msafe command, for what is not compiling. */
#include "tools/common/fail.h"
#include "tools/common/words.h"
#include "tools/msafe/check.h"

#include <stdio.h>

static const char usage[] =
    "usage: msafe check [OPTION...] FILE... | --help | --version\n"
    "\n"
    "  check       Prove a program safe, or show how it fails; see 'msafe check --help'\n"
    "  --help, -h  Print this text\n"
    "  --version   Print the versions of msafe and of the LLVM that it is built on\n"
    "\n"
    "To build a program with checks, use msafe-cc in place of cc.";

int main(int argc, char **argv) {
    if (argc < 2) fail("no command given; see 'msafe --help'");
    if (same_string(argv[1], "check")) return check_command(argv + 2);
    if (!is_one_of(argv[1], "--help|-h|--version")) fail("unknown command '%s'; see 'msafe --help'", argv[1]);
    if (argc > 2) fail("'%s' takes no argument; remove '%s'", argv[1], argv[2]);
    puts(is_one_of(argv[1], "--version") ? "msafe " MSAFE_VERSION " (LLVM " MSAFE_LLVM_RELEASE ")" : usage);
    return 0;
}
