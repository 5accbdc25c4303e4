/* runtime/report/options.h: the values of MSAFE_OPTIONS. They are set once, as the runtime starts. */
#ifndef MSAFE_OPTIONS_H
#define MSAFE_OPTIONS_H

#include <stdbool.h>

typedef bool OptionFlag;
typedef struct {
    bool set;
    int value;
} OptionStatus;
typedef const char *OptionPath; /* null if unset */
typedef enum { WHEN_NEVER, WHEN_ALWAYS, WHEN_AUTO } OptionWhen;

typedef struct {
#define OPTION(name, type, initial, help) Option##type name;
#include "runtime/report/options.def"
#undef OPTION
} Options;

extern Options options;

/* Dies with a line that names an unknown option or a bad value. */
void options_read(void);

#endif
