/* runtime/report/options.c: parses MSAFE_OPTIONS=name=value:name=value by the table in options.def.
 * It runs before libc is ready and while the program's own string functions cannot yet be called. */
#include "runtime/report/options.h"

#include "runtime/base/system.h"
#include "runtime/report/environment.h"
#include "runtime/report/output.h"
#include "runtime/report/report.h"

#include <unistd.h>

Options options;

typedef struct {
    bool (*parse)(const char *value, void *field);
    const char *form;     /* for the help text */
    const char *expected; /* for an error */
} OptionType;

typedef struct {
    const char *name;
    const OptionType *type;
    void *field;
    const char *initial, *help;
} Option;

static bool parse_flag(const char *value, void *field) {
    bool on = same_string(value, "1") || same_string(value, "true") || same_string(value, "yes");
    *(OptionFlag *)field = on;
    return on || same_string(value, "0") || same_string(value, "false") || same_string(value, "no");
}

static bool parse_status(const char *value, void *field) {
    const char *end = value;
    uint64_t number = next_number(&end, 10);
    *(OptionStatus *)field = (OptionStatus){true, (int)number};
    return end != value && !*end && number <= UINT8_MAX;
}

static bool parse_path(const char *value, void *field) {
    *(OptionPath *)field = value;
    return *value;
}

static bool parse_when(const char *value, void *field) {
    OptionFlag on = same_string(value, "always");
    bool valid = on || same_string(value, "never") || same_string(value, "auto") || parse_flag(value, &on);
    *(OptionWhen *)field = on ? WHEN_ALWAYS : WHEN_NEVER;
    if (same_string(value, "auto")) *(OptionWhen *)field = WHEN_AUTO;
    return valid;
}

static const OptionType type_Flag = {parse_flag, OPTION_FORM_Flag, "0 or 1"};
static const OptionType type_Status = {parse_status, OPTION_FORM_Status, "a number from 0 to 255"};
static const OptionType type_Path = {parse_path, OPTION_FORM_Path, "a path"};
static const OptionType type_When = {parse_when, OPTION_FORM_When, "auto, always or never"};

static const Option table[] = {
#define OPTION(name, type, initial, help) {#name, &type_##type, &options.name, initial, help},
#include "runtime/report/options.def"
#undef OPTION
    {0},
};

/* A flag's name alone turns it on. */
static void set_option(const char *name, const char *value) {
    const Option *option = table;
    while (option->name && !same_string(name, option->name)) option++;
    if (!option->name)
        runtime_fail("MSAFE_OPTIONS: unknown option '%s'; MSAFE_OPTIONS=help lists them", name);
    if (!value) value = option->type == &type_Flag ? "1" : "";
    if (!option->type->parse(value, option->field))
        runtime_fail("MSAFE_OPTIONS: bad value '%s' for %s: expected %s", value, name,
                     option->type->expected);
}

/* Quotes let a value hold colons. */
static const char *next_value(char **cursor, const char *name) {
    char quote = **cursor;
    if (quote != '"' && quote != '\'') return quote ? next_field(cursor, ':') : "";
    char *value = *cursor + 1, *end = value;
    while (*end && *end != quote) end++;
    if (!*end || (end[1] && end[1] != ':'))
        runtime_fail("MSAFE_OPTIONS: bad value for %s: expected it to end at a closing quote", name);
    *end = '\0';
    *cursor = end + 1;
    return value;
}

/* Values stay in `cursor`'s string, which is cut up in place. */
static void parse(char *cursor) {
    while (*cursor) {
        char *name = cursor;
        while (*cursor && *cursor != '=' && *cursor != ':') cursor++;
        char ending = *cursor;
        if (ending) *cursor++ = '\0';
        if (ending == '=')
            set_option(name, next_value(&cursor, name));
        else if (*name)
            set_option(name, NULL);
    }
}

static void print_help(void) {
    char bytes[2048];
    Text help = text_in(bytes, sizeof bytes);
    text_format(&help, "MSAFE_OPTIONS=name=value:name=value takes:\n");
    for (const Option *option = table; option->name; option++) {
        text_format(&help, "  %s=%s", option->name, option->type->form);
        if (*option->initial) text_format(&help, " (default %s)", option->initial);
        text_format(&help, "\n      %s\n", option->help);
    }
    output_write(STDERR_FILENO, &help);
}

static void apply(const char *settings) {
    if (!settings || !*settings) return;
    enum { LONGEST_VARIABLE = 128 << 10 }; /* the kernel's limit */
    Text copy = text_in(system_map(LONGEST_VARIABLE), LONGEST_VARIABLE);
    text_add_raw(&copy, settings);
    parse(copy.bytes);
}

/* Under -fsanitize=leak, msafe-cc has the linker define the second as the first. */
MSAFE_EXPORT const char __msafe_leak_options[] = "detect_leaks=1";
extern const char __msafe_linked_options[] __attribute__((weak));

const char *__msafe_default_options(void) __attribute__((weak));

void options_read(void) {
    for (const Option *option = table; option->name; option++)
        if (*option->initial) set_option(option->name, option->initial);
    apply(__msafe_linked_options);
    if (__msafe_default_options) apply(__msafe_default_options());
    apply(environment_find("MSAFE_OPTIONS"));
    if (options.help) print_help();
}
