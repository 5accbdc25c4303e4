/* runtime/report/scratch.h: the memory of one report, mapped when it begins and unmapped when it ends.
 * Only the holder of the report lock, and the processes that work for it, may use it. */
#ifndef MSAFE_SCRATCH_H
#define MSAFE_SCRATCH_H

#include "runtime/report/text.h"

void scratch_open(void);
void scratch_close(void);

void *scratch_take(size_t size); /* zeroed */
Text scratch_text(size_t capacity);
void *scratch_stack(void); /* the top of a fresh stack */

/* These return a terminated string. They cut it short rather than use the scratch memory up. */
char *scratch_read(int descriptor, size_t *length);
char *scratch_read_file(const char *path, size_t *length); /* null unless it is a regular file */

#endif
