/* runtime/report/source.h: finds a line of source, and lays it out so that a caret can point into it. */
#ifndef MSAFE_SOURCE_H
#define MSAFE_SOURCE_H

#include "runtime/report/text.h"

/* Returns the line at the cursor, which is before `end` in terminated text, and steps past its ending. */
const char *source_next_line(const char **cursor, const char *end, size_t *length);

/* `contents` are a file's, and terminated. Null if the line does not exist. */
const char *source_find_line(const char *contents, size_t size, unsigned line, size_t *length);

/* Adds the line as a terminal should show it; of a long one, the part around `column`, which counts bytes
 * from 1. Returns the number of cells before that column, or -1 if the line has no such column. */
long source_show_line(Text *text, const char *line, size_t length, unsigned column);

/* The same column, counted in characters and without a byte-order mark. */
unsigned source_character_column(const char *line, size_t length, unsigned column);

#endif
