/* tools/msafe/check/options.h: the command line of `msafe check`. */
#ifndef MSAFE_CHECK_OPTIONS_H
#define MSAFE_CHECK_OPTIONS_H

#include "tools/common/words.h"

typedef enum { FORMAT_TEXT, FORMAT_JSON, FORMAT_SARIF } Format;

typedef struct {
    const char *entry;
    const char *database, *witness_folder, *ir_file; /* may be null */
    Words contracts;
    Words for_clang; /* the files and flags, in order */
    Format format;
    unsigned methods;
    uint64_t unwind, steps, megabytes;
    bool allocation_failure, audit;
} Options;

/* The arguments end in NULL. Fails on a bad option, and exits after --help. */
Options options_parse(char *const *arguments);

#endif
