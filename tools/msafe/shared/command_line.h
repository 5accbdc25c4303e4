/* tools/msafe/shared/command_line.h: reads a subcommand's arguments. One table gives the options their
 * parser, their defaults and their help, and through the help the man page and the shells' completion. */
#ifndef MSAFE_COMMAND_LINE_H
#define MSAFE_COMMAND_LINE_H

#include "tools/common/words.h"

enum { STATUS_CANNOT_RUN = 3 }; /* of every subcommand */

typedef struct Option Option;
struct Option {
    const char *name;
    const char *value_name; /* null for a switch; shells complete FILE, PATH, FOLDER and "one|two" */
    const char *preset;     /* may be null */
    void (*set)(void *field, const char *value, const Option *option);
    size_t offset; /* of the field in the settings */
    const char *help;
    bool may_touch_value; /* as in -oFILE */
    uint64_t least, most; /* of a number */
};

/* The setters, and the type of the field that each fills. */
void set_switch(void *field, const char *value, const Option *option); /* bool */
void set_text(void *field, const char *value, const Option *option);   /* const char * */
void add_text(void *field, const char *value, const Option *option);   /* Words */
void set_number(void *field, const char *value, const Option *option); /* uint64_t */
void set_choice(void *field, const char *value, const Option *option); /* an enum in value_name's order */

#define SETS(function, Settings, field) .set = (function), .offset = offsetof(Settings, field)

/* For other setters. Fails unless `value` is among `choices`, which '|' or ',' separates. */
unsigned position_among(const char *choices, const char *value, const Option *option);

typedef struct {
    const char *name;        /* as in `msafe NAME` */
    const char *forms;       /* what may follow the name, one form a line */
    const char *description; /* paragraphs */
    const Option *options;   /* ends in an empty row; --help needs none */
    const char *statuses;    /* what follows "Exit status: " */
    bool takes_compiler_flags;
} Syntax;

/* Expands response files, fills `settings`, and returns the other words in order. With compiler flags, those
 * are for clang, `--` included; without, they are the operands, and an unknown option is an error.
 * `arguments` ends in NULL. On --help it prints that and exits. */
Words command_line_read(const Syntax *syntax, char *const *arguments, void *settings);

#endif
