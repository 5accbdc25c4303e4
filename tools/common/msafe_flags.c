/* tools/common/msafe_flags.c: validates and describes our own flags, so the pass never sees a bad one. */
#include "tools/common/msafe_flags.h"

#include "tools/common/fail.h"
#include "tools/common/help.h"
#include "tools/common/words.h"

#define ON_PREFIX "-fmsafe-"
#define OFF_PREFIX "-fno-msafe-"

typedef struct {
    const char *name;
    const char *values; /* NULL for a switch */
    const char *help;
} Flag;

static const Flag flags[] = {
#define FLAG(field, name, values, help) {name, values, help},
#include "instrument/shared/flags.def"
#undef FLAG
    {0},
};

static const char *usage_of(const Flag *flag) {
    if (flag->values) return formatted(ON_PREFIX "%s=%s", flag->name, flag->values);
    return formatted(ON_PREFIX "%s or " OFF_PREFIX "%s", flag->name, flag->name);
}

const char *msafe_flag_option(const char *word) {
    const char *on = after_prefix(word, ON_PREFIX);
    const char *setting = on ? on : after_prefix(word, OFF_PREFIX);
    if (!setting) return NULL;
    for (const Flag *flag = flags; flag->name; flag++) {
        const char *rest = after_prefix(setting, flag->name);
        if (!rest || (*rest && *rest != '=')) continue;
        bool valid = flag->values ? on && *rest && is_one_of(rest + 1, flag->values) : !*rest;
        if (!valid) fail("invalid flag '%s'; write %s", word, usage_of(flag));
        return on ? setting : formatted("no-%s", setting);
    }
    fail("unknown flag '%s'; 'msafe-cc --help' lists the " ON_PREFIX " flags", word);
}

const char *msafe_flag_of(const char *option) {
    const char *off = after_prefix(option, "no-");
    return off ? formatted(OFF_PREFIX "%s", off) : formatted(ON_PREFIX "%s", option);
}

void msafe_flags_print_help(void) {
    for (const Flag *flag = flags; flag->name; flag++) help_entry(usage_of(flag), flag->help, NULL);
}
