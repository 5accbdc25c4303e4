/* tools/driver/help.c: made from the tables that define the flags and the options. */
#include "tools/driver/help.h"

#include "runtime/report/options.h"
#include "tools/common/fail.h"
#include "tools/common/help.h"
#include "tools/common/msafe_flags.h"
#include "tools/common/words.h"

#include <stdio.h>

static void print_option(const char *name, const char *form, const char *preset, const char *help) {
    help_entry(formatted("%s=%s", name, form), help, *preset ? preset : NULL);
}

void print_help(void) {
    help_usage("msafe-cc", "[FLAG...] FILE...");
    help_paragraph(
        "Compiles and links C with memory-safety checks. Use it in place of cc: it takes all of clang's "
        "flags. A checked program reports its first bad access on stderr, and dies of SIGABRT.");
    help_heading("Options");
    msafe_flags_print_help();
    help_heading("Environment");
    help_entry("MSAFE_CLANG", "The clang to run", MSAFE_DEFAULT_CLANG);
    help_entry("MSAFE_OPTIONS", "Read by checked programs: run-time options, as name=value:name=value", NULL);
    help_heading("Run-time options");
#define OPTION(name, type, preset, help) print_option(#name, OPTION_FORM_##type, preset, help);
#include "runtime/report/options.def"
#undef OPTION
    help_paragraph("Exit status: clang's, or 1 if msafe-cc refuses the command.");
    putchar('\n');
    finish_output();
}
