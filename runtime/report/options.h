/* runtime/report/options.h: the values of MSAFE_OPTIONS. They are set as the runtime starts. */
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

/* How help texts show a value of each type. */
#define OPTION_FORM_Flag "0|1"
#define OPTION_FORM_Status "0..255"
#define OPTION_FORM_Path "PATH"
#define OPTION_FORM_When "auto|always|never"

typedef struct {
#define OPTION(name, type, initial, help) Option##type name;
#include "runtime/report/options.def"
#undef OPTION
} Options;

extern Options options;

/* Dies with a line that names an unknown option or a bad value. */
void options_read(void);

#endif
