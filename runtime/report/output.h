/* runtime/report/output.h: where reports go. No descriptor stays open between two of them. */
#ifndef MSAFE_OUTPUT_H
#define MSAFE_OUTPUT_H

#include "runtime/report/text.h"

#include <stdbool.h>

typedef struct {
    int descriptor;
    bool owned; /* opened for this report */
    bool colored;
} Output;

/* Ties a relative log_path to the directory that the program started in. */
void output_start(void);

/* Falls back to stderr, and says so there, if the log cannot be opened. */
Output output_open(void);
void output_close(Output output);

void output_write(int descriptor, const Text *text);

#endif
