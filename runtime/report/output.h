/* runtime/report/output.h: where reports go. No descriptor stays open between two of them. */
#ifndef MSAFE_OUTPUT_H
#define MSAFE_OUTPUT_H

#include "runtime/report/text.h"

#include <limits.h>
#include <stdbool.h>

typedef struct {
    int descriptor;
    bool owned; /* opened for this report */
    bool colored;
} Output;

/* Notes the directory that the program started in, to which output_add_path ties a relative path. */
void output_start(void);
void output_add_path(Text *path, const char *given);

enum { LOG_PATH_BYTES = 2 * PATH_MAX };

/* Falls back to stderr, and says so there, if the log cannot be opened. */
Output output_open(void);
void output_close(Output output);

/* Returns an error number, or 0. */
int output_write(int descriptor, const Text *text);

#endif
