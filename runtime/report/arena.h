/* runtime/report/arena.h: the memory of one report, mapped when it begins and unmapped when it ends.
 * Only the holder of the report lock, and the processes that work for it, may use it. */
#ifndef MSAFE_ARENA_H
#define MSAFE_ARENA_H

#include "runtime/report/text.h"

void arena_open(void);
void arena_close(void);

void *arena_take(size_t size); /* zeroed */
Text arena_text(size_t capacity);
void *arena_stack(void); /* the top of a fresh stack */

/* These return a terminated string. They cut it short rather than use the arena up. */
char *arena_read(int descriptor, size_t *length);
char *arena_read_file(const char *path, size_t *length); /* null unless it is a regular file */

#endif
