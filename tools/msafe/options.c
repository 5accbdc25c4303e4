/* tools/msafe/options.c: one table gives the options their parser, their defaults and their help. */
#include "tools/msafe/options.h"

#include "tools/common/clang_flags.h"
#include "tools/common/fail.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

/* In the order of Format, and of the METHOD_ bits. */
#define FORMATS "text|json|sarif"
#define METHODS "compiler,relations,paths"

typedef struct Option Option;
struct Option {
    const char *name;
    const char *value_name; /* null for a switch */
    const char *preset;     /* may be null */
    void (*set)(void *field, const char *value, const Option *option);
    size_t offset;
    const char *help;
    uint64_t least, most; /* of a number */
};

static void set_switch(void *field, const char *value, const Option *option) {
    if (value) fail("'%s' takes no value; remove '=%s'", option->name, value);
    *(bool *)field = true;
}

static void set_text(void *field, const char *value, const Option *option) {
    (void)option;
    *(const char **)field = value;
}

static void add_text(void *field, const char *value, const Option *option) {
    (void)option;
    words_add(field, value);
}

static void set_number(void *field, const char *value, const Option *option) {
    const char *rest = value;
    uint64_t number = next_number(&rest, 10);
    if (*rest || number < option->least || number > option->most)
        fail("'%s' needs a whole number from %" PRIu64 " to %" PRIu64 ", not '%s'", option->name,
             option->least, option->most, value);
    *(uint64_t *)field = number;
}

static unsigned position_among(const char *choices, const char *value, const Option *option) {
    Words names = words_split(choices, "|,");
    for (unsigned i = 0; i < names.count; i++)
        if (same_string(names.at[i], value)) return i;
    fail("'%s' does not know '%s'; choose from %s", option->name, value, choices);
}

static void set_format(void *field, const char *value, const Option *option) {
    *(Format *)field = (Format)position_among(FORMATS, value, option);
}

static void set_methods(void *field, const char *value, const Option *option) {
    Words names = words_split(value, ",");
    unsigned methods = 0;
    for (size_t i = 0; i < names.count; i++) methods |= 1U << position_among(METHODS, names.at[i], option);
    if (!methods) fail("'%s' needs one or more of " METHODS, option->name);
    *(unsigned *)field = methods;
}

#define SETS(function, field) .set = (function), .offset = offsetof(Options, field)

static const Option table[] = {
    {"-p", "PATH", SETS(set_text, database),
     .help = "Take files and flags from a compile_commands.json, or the one in this folder"},
    {"--entry", "FUNCTION", "main", SETS(set_text, entry),
     .help = "Start from this function, with any arguments"},
    {"--contracts", "FILE", SETS(add_text, contracts),
     .help = "What functions without source do; see <msafe_contract.h>. May repeat"},
    {"--allocation-failure", SETS(set_switch, allocation_failure),
     .help = "Let malloc and its relatives fail"},
    {"--format", FORMATS, "text", SETS(set_format, format), .help = "The form of the output"},
    {"--witness", "FOLDER", SETS(set_text, witness_folder),
     .help = "Write, for each error, a script that gives a program the input that fails"},
    {"--unwind", "N", "1100", SETS(set_number, unwind), .least = 1, .most = 1000000,
     .help = "Follow this many rounds of a loop or recursion that input decides"},
    {"--steps", "N", "20000000", SETS(set_number, steps), .least = 1, .most = 1000000000000,
     .help = "The budget of each method; a step takes about a microsecond"},
    {"--memory", "MB", "3072", SETS(set_number, megabytes), .least = 1, .most = 1 << 24,
     .help = "The memory of each method"},
    {"--methods", "LIST", METHODS, SETS(set_methods, methods), .help = "Use only these methods"},
    {"--audit", SETS(set_switch, audit),
     .help = "Search for errors in what is proved too, to test the provers"},
    {"--emit-ir", "FILE", SETS(set_text, ir_file), .help = "Write the LLVM IR that is verified"},
    {"--help", SETS(set_switch, help), .help = "Print this text"},
    {0},
};

static void apply(Options *options, const Option *option, const char *value) {
    if (option->value_name && (!value || !*value))
        fail("'%s' needs a value; write %s %s", option->name, option->name, option->value_name);
    option->set((char *)options + option->offset, value, option);
}

/* Takes in the argument at the start of a list that ends in NULL. Returns how many words that was. */
static size_t take_argument(Options *options, const char *const *words) {
    const char *word = same_string(words[0], "-h") ? "--help" : words[0];
    for (const Option *option = table; option->name; option++) {
        const char *rest = after_prefix(word, option->name);
        if (!rest || (*rest && *rest != '=')) continue;
        bool takes_next = option->value_name && !*rest;
        const char *joined = *rest ? rest + 1 : NULL;
        apply(options, option, takes_next ? words[1] : joined);
        return takes_next ? 2 : 1;
    }
    size_t count = clang_flag_takes_next(clang_flag(word)) && words[1] ? 2 : 1;
    words_add_all(&options->for_clang, words, count);
    return count;
}

Options options_parse(Words words) {
    Options options = {0};
    for (const Option *option = table; option->name; option++)
        if (option->preset) apply(&options, option, option->preset);
    size_t next = 0;
    while (next < words.count && !same_string(words.at[next], "--"))
        next += take_argument(&options, &words.at[next]);
    for (; next < words.count; next++) words_add(&options.for_clang, words.at[next]);
    return options;
}

void options_print_help(void) {
    puts("usage: msafe check [OPTION...] [COMPILER FLAG...] FILE...\n"
         "       msafe check [OPTION...] -p PATH [COMPILER FLAG...] [FILE...]\n\n"
         "Proves a C program free of memory errors, or shows an execution that has one. It runs nothing.\n");
    for (const Option *option = table; option->name; option++) {
        printf("  %s%s%s\n      %s", option->name, option->value_name ? " " : "",
               option->value_name ? option->value_name : "", option->help);
        puts(option->preset ? formatted(" (default: %s)", option->preset) : "");
    }
    puts("\nExit status: 0 every access is proved, 1 an error, 2 only warnings, 3 could not run.");
}
