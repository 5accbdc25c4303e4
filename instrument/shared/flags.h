/* instrument/shared/flags.h: the -fmsafe- flags, as the pass sees them. */
#ifndef MSAFE_INSTRUMENT_FLAGS_H
#define MSAFE_INSTRUMENT_FLAGS_H

#include <stdbool.h>
#include <stddef.h>

/* The front end's argument under -fsanitize=address. */
#define AS_ASAN_ARGUMENT "as-asan"

/* An option that no flag spells: `msafe explain` has the remarks written to stdout, as records. */
#define RECORDS_OPTION "records"

/* How an option reaches LLVM. */
#define PASS_OPTION "-msafe-option=%s"

/* A switch is 0 or 1. A flag with values holds the position of the chosen one. */
typedef struct {
#define FLAG(field, name, values, help) int field;
#include "instrument/shared/flags.def"
#undef FLAG
    int records;
} Flags;

/* The driver has validated the options. */
Flags flags_parse(bool optimizing, const char *const *options, size_t count);

#endif
