/* tools/msafe/check/options.c: the options of `msafe check`. */
#include "tools/msafe/check/options.h"

#include "tools/common/fail.h"
#include "tools/msafe/shared/command_line.h"
#include "tools/msafe/shared/database.h"

/* In the order of Format, and of the METHOD_ bits. */
#define FORMATS "text|json|sarif"
#define METHODS "compiler,relations,paths"

static void set_methods(void *field, const char *value, const Option *option) {
    Words names = words_split(value, ",");
    unsigned methods = 0;
    for (size_t i = 0; i < names.count; i++) methods |= 1U << position_among(METHODS, names.at[i], option);
    if (!methods) fail("'%s' needs one or more of " METHODS, option->name);
    *(unsigned *)field = methods;
}

static const Option table[] = {
    {"-p", "PATH", SETS(set_text, Options, database), .help = DATABASE_HELP},
    {"--entry", "FUNCTION", "main", SETS(set_text, Options, entry),
     .help = "Start from this function, with any arguments"},
    {"--contracts", "FILE", SETS(add_text, Options, contracts),
     .help = "What functions without source do; see <msafe_contract.h>. May repeat"},
    {"--allocation-failure", SETS(set_switch, Options, allocation_failure),
     .help = "Let malloc and its relatives fail"},
    {"--format", FORMATS, "text", SETS(set_choice, Options, format), .help = "The form of the output"},
    {"--witness", "FOLDER", SETS(set_text, Options, witness_folder),
     .help = "Write, for each error, a script that gives a program the input that fails"},
    {"--unwind", "N", "1100", SETS(set_number, Options, unwind), .least = 1, .most = 1000000,
     .help = "Follow this many rounds of a loop or recursion that input decides"},
    {"--steps", "N", "20000000", SETS(set_number, Options, steps), .least = 1, .most = 1000000000000,
     .help = "The budget of each method; a step takes about a microsecond"},
    {"--memory", "MB", "3072", SETS(set_number, Options, megabytes), .least = 1, .most = 1 << 24,
     .help = "The memory of each method"},
    {"--methods", "LIST", METHODS, SETS(set_methods, Options, methods), .help = "Use only these methods"},
    {"--audit", SETS(set_switch, Options, audit),
     .help = "Search for errors in what is proved too, to test the provers"},
    {"--emit-ir", "FILE", SETS(set_text, Options, ir_file), .help = "Write the LLVM IR that is verified"},
    {0},
};

static const Syntax syntax = {
    .name = "check",
    .forms = SOURCE_FORMS,
    .description =
        "Proves a C program free of memory errors, or shows an execution that has one. It runs nothing.",
    .options = table,
    .statuses = "0 every access is proved, 1 an error, 2 only warnings, 3 could not run.",
    .takes_compiler_flags = true,
};

Options options_parse(char *const *arguments) {
    Options options = {0};
    options.for_clang = command_line_read(&syntax, arguments, &options);
    return options;
}
