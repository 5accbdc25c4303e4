/* tools/msafe/shared/command_line.c: the option reader and help printer that the subcommands share. */
#include "tools/msafe/shared/command_line.h"

#include "tools/common/clang_flags.h"
#include "tools/common/fail.h"
#include "tools/common/help.h"
#include "tools/common/response_file.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

void set_switch(void *field, const char *value, const Option *option) {
    if (value) fail("'%s' takes no value; remove '=%s'", option->name, value);
    *(bool *)field = true;
}

void set_text(void *field, const char *value, const Option *option) {
    (void)option;
    *(const char **)field = value;
}

void add_text(void *field, const char *value, const Option *option) {
    (void)option;
    words_add(field, value);
}

void set_number(void *field, const char *value, const Option *option) {
    const char *rest = value;
    uint64_t number = next_number(&rest, 10);
    if (*rest || number < option->least || number > option->most)
        fail("'%s' needs a whole number from %" PRIu64 " to %" PRIu64 ", not '%s'", option->name,
             option->least, option->most, value);
    *(uint64_t *)field = number;
}

unsigned position_among(const char *choices, const char *value, const Option *option) {
    Words names = words_split(choices, "|,");
    for (unsigned i = 0; i < names.count; i++)
        if (same_string(names.at[i], value)) return i;
    fail("'%s' does not know '%s'; choose from %s", option->name, value, choices);
}

void set_choice(void *field, const char *value, const Option *option) {
    *(unsigned *)field = position_among(option->value_name, value, option);
}

static void print_help(const Syntax *syntax) {
    help_usage(formatted("msafe %s", syntax->name), syntax->forms);
    help_paragraph(syntax->description);
    help_heading("Options");
    for (const Option *option = syntax->options; option->name; option++)
        help_entry(option->value_name ? formatted("%s %s", option->name, option->value_name) : option->name,
                   option->help, option->preset);
    help_entry("--help", "Print this text", NULL);
    help_paragraph(formatted("Exit status: %s", syntax->statuses));
    finish_output();
}

static void apply(void *settings, const Option *option, const char *value) {
    if (option->value_name && (!value || !*value))
        fail("'%s' needs a value; write %s %s", option->name, option->name, option->value_name);
    option->set((char *)settings + option->offset, value, option);
}

/* Takes in the option at the start of a list that ends in NULL. Returns how many words that was: none if it
 * is not in the table. */
static size_t take_option(const Syntax *syntax, const char *const *words, void *settings) {
    for (const Option *option = syntax->options; option->name; option++) {
        const char *rest = after_prefix(words[0], option->name);
        if (!rest || (*rest && *rest != '=' && !option->may_touch_value)) continue;
        bool takes_next = option->value_name && !*rest;
        const char *joined = *rest ? rest + (*rest == '=') : NULL;
        apply(settings, option, takes_next ? words[1] : joined);
        return takes_next ? 2 : 1;
    }
    return 0;
}

/* Likewise for a word that is no option, and the value of a compiler flag. */
static size_t take_other(const Syntax *syntax, const char *const *words, Words *others) {
    const char *word = words[0];
    if (!syntax->takes_compiler_flags && word[0] == '-' && word[1])
        fail("unknown option '%s'; see 'msafe %s --help'", word, syntax->name);
    size_t count = clang_flag_takes_next(clang_flag(word)) && words[1] ? 2 : 1;
    words_add_all(others, words, count);
    return count;
}

Words command_line_read(const Syntax *syntax, char *const *arguments, void *settings) {
    Words words = {0}, others = {0};
    for (; *arguments; arguments++) response_file_expand(&words, *arguments, NULL);
    for (const Option *option = syntax->options; option->name; option++)
        if (option->preset) apply(settings, option, option->preset);

    size_t next = 0;
    while (next < words.count && !same_string(words.at[next], "--")) {
        if (is_one_of(words.at[next], "--help|-h")) {
            print_help(syntax);
            exit(EXIT_SUCCESS);
        }
        size_t taken = take_option(syntax, &words.at[next], settings);
        next += taken ? taken : take_other(syntax, &words.at[next], &others);
    }
    if (!syntax->takes_compiler_flags) next++;
    for (; next < words.count; next++) words_add(&others, words.at[next]);
    return others;
}
