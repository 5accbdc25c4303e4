/* instrument/shared/flags.c: reads the options that the driver hands over. */
#include "instrument/shared/flags.h"

#include "runtime/report/text.h"
#include "static/prove.h"

#include <string.h>

static int position_among(const char *values, const char *value) {
    int position = 0;
    for (size_t length = strcspn(values, "|"); values[length]; length = strcspn(values, "|"), position++) {
        if (length == strlen(value) && after_prefix(values, value)) break;
        values += length + 1;
    }
    return position;
}

static void apply(const char *option, const char *name, const char *values, int *field) {
    if (values && after_prefix(option, name) && option[strlen(name)] == '=')
        *field = position_among(values, option + strlen(name) + 1);
    else if (strcmp(option, name) == 0)
        *field = 1;
    else if (after_prefix(option, "no-") && strcmp(option + strlen("no-"), name) == 0)
        *field = 0;
}

Flags flags_parse(bool optimizing, const char *const *options, size_t count) {
    Flags flags = {.prune = optimizing ? PRUNE_SYMBOLIC : PRUNE_PEANO, .subobject = true, .warnings = true};
    for (size_t i = 0; i < count; i++) {
#define FLAG(field, name, values, help) apply(options[i], name, values, &flags.field);
#include "instrument/shared/flags.def"
#undef FLAG
        apply(options[i], RECORDS_OPTION, NULL, &flags.records);
    }
    return flags;
}
