/* tools/msafe/shared/terminal.h: printing for people. Users' text cannot drive the terminal. */
#ifndef MSAFE_TERMINAL_H
#define MSAFE_TERMINAL_H

#include <stdbool.h>
#include <stddef.h>

/* To stdout, with the formats of text_format. */
__attribute__((format(printf, 1, 2))) void print(const char *format, ...);

/* Whether stdout takes the styles of runtime/report/style.h. */
bool has_color(void);
void set_color(const char *style);

/* One line that says how far the work is. It is shown only if stderr is a terminal. */
bool progress_is_shown(void);
__attribute__((format(printf, 1, 2))) void progress_show(const char *format, ...);
void progress_of_compiling(size_t done, size_t files);
void progress_clear(void);

#endif
